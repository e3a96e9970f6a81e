"""flowrel --format html, as a browser reads it."""

import html.parser
import shutil
import subprocess
from pathlib import Path

import pytest

from support import PROGRAM

TEXT = "</td><script>document.title=1</script><img src=x>&amp;"
MODEL = f"""let x = "{TEXT}"
network g {{ source s label x; sink t; arc (x): s -> t capacity updown(2, 0.9); arc s -> t capacity 1 }}
query "{{x}}": g
query "ranking": importance(g, 2)
draw(g, title: x, shade: importance(g, 2))
plot(flow_distribution(g), x_label: x)
error(x)
"""


class Page(html.parser.HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.tags: list[str] = []
        self.attributes: set[str] = set()
        self.texts: list[tuple[str, str]] = []
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data: str) -> None:
        self.texts.append((self.tags[-1] if self.tags else "", data))


def test_the_page_is_whole_and_text_stays_text(tmp_path: Path) -> None:
    browser = shutil.which("chromium")
    if browser is None:
        pytest.skip("there is no chromium; ./setup.sh tools installs it")
    (tmp_path / "study.sfn").write_text(MODEL)
    with open(tmp_path / "report.html", "w") as report:
        run = subprocess.run([PROGRAM, "study.sfn", "--format", "html"], cwd=tmp_path, stdout=report,
                             stderr=subprocess.DEVNULL)
    assert run.returncode == 2
    # The browser resolves no host, so it reaches nothing but the file. Its sandbox does not start for root.
    page = Page(subprocess.run(
        [browser, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom",
         (tmp_path / "report.html").as_uri()], capture_output=True, text=True, timeout=300, check=True).stdout)
    assert (page.tags.count("table"), page.tags.count("svg")) == (2, 2)
    assert not {"script", "img", "link"} & set(page.tags) and not {"src", "href"} & page.attributes
    assert {("title", "study.sfn"), ("b", TEXT), ("td", TEXT), ("th", TEXT)} <= set(page.texts)
    assert any(tag == "pre" and TEXT in text for tag, text in page.texts)


def test_a_managers_report_is_in_order_and_text_stays_text(tmp_path: Path) -> None:
    model = MODEL.partition("query")[0] + """reliability(g, 1, budget: 5)
report(g, "sent.html", demand: 2, title: x, unit: x, assumptions: [x])"""
    subprocess.run([PROGRAM, "-e", model], cwd=tmp_path, capture_output=True, check=True)
    text = (tmp_path / "sent.html").read_text()
    page = Page(text)
    assert not {"script", "img", "link", "pre"} & set(page.tags) and {("h1", TEXT), ("li", TEXT)} <= set(page.texts)
    parts = ["90.00% of the time", "876 hours a year", "<svg", "What to fix first", "The likeliest failures", "is out",
             "Assumptions", "Warnings", "The budget has no effect"]
    assert sorted(parts, key=text.index) == parts
