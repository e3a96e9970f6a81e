import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";
import { compressedBytes, launch, serve, Visit } from "./browser.js";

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
  test(name, async (t) => {
    const visit = await Visit.start(browser, server.url, options);
    t.after(() => visit.context.close());
    await body(visit, visit.page);
    await visit.end();
  });
}

test("the module is at most 5 MB when compressed", () => assert(compressedBytes() < 5e6));

visiting("the first example has run, and the others, the manual and the REPL work", async (visit, page) => {
  await visit.done();
  assert.match(await visit.results.innerText(), /0\.\d+/);
  await page.locator("#models").selectOption("example:examples/water/pictures.sfn");
  await visit.results.locator("figure svg").nth(1).waitFor();
  await visit.idle();

  await visit.press("Manual");
  const pages = readdirSync(new URL("../../../docs", import.meta.url)).filter((name) => name.endsWith(".md"));
  assert.equal(await page.locator("#pages option").count(), pages.length);
  await page.locator("#page code .keyword").first().waitFor();
  await page.getByRole("button", { name: "Open in the editor" }).nth(1).click();
  await visit.press("Run");
  await visit.sees("0.9195525 (367821/400000)");
  await visit.ask("let half = reliability(water, 3) / 2");
  await visit.ask("half");
  await visit.sees(/^= 0.377055/);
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
  async function press(key, whileOffered) {
    await page.getByRole("option", { name: whileOffered }).waitFor();
    await page.waitForTimeout(100); // the editor ignores keys for 75 ms after it shows a list
    await page.keyboard.press(key);
  }
  await page.keyboard.type("query my_n");
  await press("Tab", "my_network");
  await page.keyboard.type("\nsink out");
  await press("Enter", "outages");
  assert.match(await visit.editor.innerText(), /query my_network\nsink out\n/);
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

  await visit.run("query len([[i, j] for i in 1..9000, j in 1..9000])");
  await visit.sees(/memory limit .* use the native program/s);
  await visit.run("fn f(n) = 1 + f(n + 1)\nquery f(1)");
  await visit.results.locator(".error").getByText("in f, called at").waitFor();
  await visit.run("let nothing_asked = 1");
  await visit.sees("asks nothing");
});

visiting("a flood of results leaves Stop working, and an error after many is in view", async (visit) => {
  await visit.run("for i in 1..10^6 { for j in 1..10^6 { query i } }");
  await visit.sees("more results than this page can show");
  await visit.press("Stop");
  await visit.sees(/^Stopped after [\d.]+ s\.$/);
  await visit.run("for i in 1..200 { query i }\nassert false");
  await visit.sees("assertion failed");
  assert((await visit.results.evaluate((list) => list.scrollTop)) > 0);
});

visiting("the arrow keys go through the menu", async (_, page) => {
  await page.getByLabel("Open", { exact: true }).focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp"]) await page.keyboard.press(key);
  const third = await page.locator("#models optgroup option").nth(2).getAttribute("value");
  assert.equal(await page.locator("#name").innerText(), third.split("/").at(-1));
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

  await visit.drop({ "a.sfn": "", examples: "" });
  await page.locator("#status").getByText("a file and a folder have the same name").waitFor();
  await visit.drop({ "part.sfn": "let y = 7", "whole.sfn": 'import "part.sfn"\r\nquery y' });
  await page.getByRole("heading", { name: "whole.sfn" }).waitFor();
  await visit.press("Run");
  await visit.sees("y = 7");
});

visiting("a table alone gets a study", async (visit, page) => {
  await visit.drop({ "pipes.csv": table });
  await page.getByLabel("From", { exact: true }).fill("Wel");
  await page.getByLabel("To", { exact: true }).fill("Town");
  await visit.press("Study");
  await page.getByRole("alert").getByText("fill in Demand").waitFor();
  await page.getByLabel("Demand").fill("5");
  await visit.press("Study");
  await page.getByRole("alert").getByText("Well").waitFor();
  await page.getByLabel("From", { exact: true }).fill("Well");
  await page.getByLabel("Options").fill("--help");
  await visit.press("Study");
  await page.getByRole("alert").getByText("--sheet").waitFor();
  await page.getByLabel("Options").fill("");
  await visit.press("Study");
  await visit.sees("72.00% of the time");
  assert(await visit.results.locator(".plain").evaluate((text) => text.scrollWidth <= text.clientWidth));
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
  "a phone shows one pane at a time, nothing sticks out, and Tab passes through the editor",
  async (visit, page) => {
    await visit.sees(/0\.\d+/);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    assert(await visit.editor.isHidden());
    await visit.press("Model");
    await visit.run("query grdi(1)");
    await visit.press("Show in the model");
    assert(await visit.results.isHidden());
    await page.keyboard.press("Tab");
    assert.equal(await page.locator(":focus").innerText(), "Model");
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);
