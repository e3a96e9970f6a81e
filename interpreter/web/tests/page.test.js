import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { deflateSync, gzipSync } from "node:zlib";
import { launch, serve, Visit } from "./browser.js";

const server = await serve();
const browser = await launch();
after(async () => {
  await browser.close();
  server.close();
});

const bridge = "query reliability(bridge(updown(1, 0.9)), 1)";
const ofBridge = "0.97848 (12231/12500)";
const endless = "len([1 for i in 1..10^6, j in 1..10^6 if false])";
const table = "from,to,capacity,availability\nWell,Mill,5,0.9\nMill,Town,5,0.8\n";

function visiting(name, body, options) {
  test(name, async () => {
    const visit = await Visit.start(browser, server.url, options);
    await body(visit, visit.page);
    await visit.end();
  });
}

test("the module is at most 5 MB when compressed", () => {
  const read = (name) => readFileSync(new URL(`../../../build/web/${name}`, import.meta.url));
  assert(gzipSync(read("core.wasm")).length + gzipSync(read("worker.js")).length < 5e6);
});

visiting("the first example has run, and the others, the manual and the REPL work", async (visit, page) => {
  await page.getByRole("status").getByText("Done in").waitFor();
  assert.match(await visit.results.innerText(), /0\.\d+/);
  await page.locator("#models").selectOption("example:examples/water/pictures.sfn");
  await visit.results.locator("figure svg").nth(1).waitFor();
  await visit.idle();

  await visit.press("Manual");
  await page.getByRole("button", { name: "Open in the editor" }).nth(1).click();
  await visit.press("Run");
  await visit.sees("0.9195525 (367821/400000)");
  await visit.ask("let half = reliability(water, 3) / 2");
  await visit.ask("half");
  await visit.sees("0.377055");
  await visit.ask(":help updown");
  await visit.sees("updown(");
});

visiting("the editor underlines, completes and explains", async (visit, page) => {
  await visit.editor.fill('let towns = ["😀"]\nquery reliability(grdi(2, 2, 1), 1)');
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "grdi");
  await page.locator(".cm-line .function").first().hover();
  await page.locator(".cm-tooltip .help").getByText("reliability(").waitFor();

  await visit.editor.fill("let my_network = bridge(1)\n");
  await page.locator(".cm-lintRange-error").waitFor({ state: "detached" });
  await page.keyboard.type("query my_n");
  await page.getByRole("option", { name: "my_network" }).waitFor();
});

visiting("it works again after a stop, a limit and a deep recursion", async (visit, page) => {
  await visit.run("let g = grid(12, 12, uniform(0, 3))\nquery bounds(g, 3, gap: 0, seconds: 1000)");
  await page.locator("#progress").getByText("bounds:").waitFor();
  await visit.press("Stop");
  await visit.sees(/Stopped after .*, at bounds: /);
  await visit.ask("let most = max_flow(g)");
  await visit.ask(endless);
  await visit.press("Stop");
  await visit.ask('"{most} at most"');
  await visit.sees("6 at most");

  await visit.run("query 1..10^12");
  await visit.sees("passes the limit");
  await visit.run("fn f(n) = 1 + f(n + 1)\nquery f(1)");
  await visit.results.locator(".error").getByText("in f, called at").waitFor();
  await visit.run(bridge);
  await visit.sees(ofBridge);
});

visiting("it works again after a crash", async (visit, page) => {
  await visit.sees(/0\.\d+/);
  await visit.idle();
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      JSON.parse = () => {
        throw new Error("broken on purpose");
      };
    });
  }
  await visit.run(bridge);
  await visit.sees("The interpreter has stopped: broken on purpose");
  await visit.press("Run");
  await visit.sees(ofBridge);
});

visiting("a dropped file is loaded, and what is saved can be downloaded", async (visit, page) => {
  await visit.editor.fill('let rows = read("my pipes.csv")\nquery "rows": len(rows)\nsave(rows, "out.csv")');
  await visit.drop({ "my pipes.csv": table });
  await page.locator("#files").getByText("my pipes.csv").waitFor();
  await page.reload();
  await visit.ready();
  await visit.press("Run");
  await visit.sees("rows = 2");
  const [download] = await Promise.all([page.waitForEvent("download"), visit.results.getByText("out.csv").click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /Mill,Town,5,0.8/);
});

visiting("a table alone gets a study", async (visit, page) => {
  await visit.drop({ "pipes.csv": table });
  await page.getByLabel("From", { exact: true }).fill("Wel");
  await page.getByLabel("To", { exact: true }).fill("Town");
  await page.getByLabel("Demand").fill("5");
  await visit.press("Study");
  await page.getByRole("alert").getByText("Well").waitFor();
  await page.getByLabel("From", { exact: true }).fill("Well");
  await visit.press("Study");
  await visit.sees(/72 ?%|0\.72/);
});

visiting("a link shows its model, runs nothing, and loses no work", async (visit, page) => {
  const markup = "<img src=x onerror=alert(1)>";
  await visit.editor.fill(`query "${markup}": len(read("é.csv"))`);
  await visit.drop({ "é.csv": table });
  await page.locator("#files li").waitFor();
  await visit.press("Link");
  await page.locator("#copied").getByText("characters").waitFor();
  const link = await page.locator("#address").inputValue();

  const reader = await Visit.start(browser, server.url);
  await reader.editor.fill("# my own work");
  await reader.page.goto(link);
  await reader.sees("Nothing has been run");
  await reader.page.reload();
  await reader.sees("Nothing has been run");
  assert.equal(await reader.results.locator("section").count(), 0);
  await reader.press("Run");
  await reader.sees(`${markup} = 2`);
  assert.equal(await reader.results.locator("img").count(), 0);

  await reader.page.goto(link.slice(0, -9));
  await reader.sees("cut short");
  assert.equal(await reader.editor.innerText(), "# my own work");
  await reader.end();
});

visiting("a link in the published form opens", async (visit, page) => {
  const json = JSON.stringify({ name: "paper.sfn", folder: "", text: bridge, files: {} });
  await page.goto(`${server.url}#model=${deflateSync(json).toString("base64url")}`);
  await visit.sees("Nothing has been run");
  await visit.press("Run");
  await visit.sees(ofBridge);
});

test("it works with the server gone, after a stop and after a reload", async (t) => {
  const own = await serve();
  t.after(own.close);
  const visit = await Visit.start(browser, own.url);
  await visit.page.evaluate(() => navigator.serviceWorker.ready);
  own.close();
  await visit.run(`query ${endless}`);
  await visit.press("Stop");
  await visit.run(bridge);
  await visit.sees(ofBridge);
  await visit.page.reload();
  await visit.ready();
  await visit.press("Run");
  await visit.sees(ofBridge);
  await visit.end();
});

visiting(
  "on a phone nothing sticks out, and Tab passes through the editor",
  async (visit, page) => {
    await visit.sees(/0\.\d+/);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await visit.editor.focus();
    await page.keyboard.press("Tab");
    assert.equal(await page.locator(":focus").innerText(), "Results");
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);
