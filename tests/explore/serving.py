"""`runlife explore` in a process of its own, and requests to it."""

import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from urllib.parse import urlsplit

import lxml.html

from tests.cli import ENVIRONMENT


@dataclass
class Site:
    address: str

    def get(self, path, method="GET", **headers):
        """The response, with its `body` read."""
        connection = HTTPConnection(urlsplit(self.address).netloc, timeout=60)
        try:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            response.body = response.read()
        finally:
            connection.close()
        return response

    def page(self, path, status=200):
        response = self.get(path)
        assert response.status == status, response.body.decode()
        return lxml.html.fromstring(response.body.decode())


@contextmanager
def explorer(root):
    call = [sys.executable, "-m", "pipeline", "explore", root, "--port", "0", "--no-browser"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT) as process:
        try:
            yield Site(process.stdout.readline().strip().rstrip("/"))
        finally:
            process.terminate()


def cells(page, table):
    rows = page.xpath("//*[@id = $name]//tbody/tr", name=table)
    return [[" ".join(cell.text_content().split()) for cell in row] for row in rows]
