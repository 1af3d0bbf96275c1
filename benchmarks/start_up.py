"""The wait for `python app.py` to answer and for `homog --help`, beside importing Dash and Typer alone."""

import shutil
import subprocess
import sys
import time
from urllib.request import ProxyHandler, build_opener

import psutil
from playwright.sync_api import sync_playwright

from .serving import ROOT, dashboard


def seconds(*arguments: str) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return sorted(times)[2]


def main() -> None:
    ours, peer = seconds("-m", "homog_app", "--help"), seconds("-c", "import typer")
    print(f"homog --help           {ours:5.2f} s, {ours / peer:.1f} × importing Typer")
    peer, start = seconds("-c", "import dash"), time.perf_counter()
    with dashboard() as (url, pid):
        build_opener(ProxyHandler({})).open(url).read()
        ours = time.perf_counter() - start
        print(f"python app.py answers  {ours:5.2f} s, {ours / peer:.1f} × importing Dash")
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(url)
            page.wait_for_selector("#concentration path.js-line", state="attached")
            print(f"Memory with / open     {psutil.Process(pid).memory_info().rss / 2**20:5.0f} MB")
            page.wait_for_timeout(1000)
            start = time.perf_counter()
            page.get_by_role("link", name="Optimise").click()
            page.wait_for_selector("#sweep-map .hm image", state="attached")
            print(f"The 100 × 100 map      {time.perf_counter() - start:5.2f} s from the click")


if __name__ == "__main__":
    main()
