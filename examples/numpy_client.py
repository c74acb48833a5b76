"""A Plumb cluster from NumPy: load a matrix once, then project and solve with it.

Usage: python3 numpy_client.py [URL]. Like the plumb command it reads PLUMB_CLUSTER, PLUMB_TOKEN and PLUMB_CA.
"""
import io
import json
import os
import ssl
import sys
import urllib.error
import urllib.parse
import urllib.request

import numpy as np


class Cluster:
    def __init__(self, url):
        self.url = url.rstrip("/")
        is_local = urllib.parse.urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({} if is_local else None),
            urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=os.environ.get("PLUMB_CA"))))

    def load(self, name, matrix):
        """Returns the matrix's description, with its rank and condition number."""
        return json.loads(self._call("PUT", name, matrix))

    def project(self, name, vectors, **options):
        return np.load(io.BytesIO(self._call("POST", f"{name}/project", vectors, **options)))

    def lstsq(self, name, right_hand_sides, **options):
        return np.load(io.BytesIO(self._call("POST", f"{name}/lstsq", right_hand_sides, **options)))

    def drop(self, name):
        self._call("DELETE", name)

    def _call(self, method, route, array=None, **options):
        body = io.BytesIO()
        if array is not None:
            np.save(body, array)
        url = f"{self.url}/v1/matrices/{urllib.parse.quote(route)}?{urllib.parse.urlencode(options)}"
        request = urllib.request.Request(url, body.getvalue(), {"Accept": "application/x-npy"}, method=method)
        if token := os.environ.get("PLUMB_TOKEN"):
            request.add_unredirected_header("Authorization", f"Bearer {token}")
        try:
            with self.opener.open(request) as response:
                return response.read()
        except urllib.error.HTTPError as error:
            raise RuntimeError(json.load(error)["detail"]) from None


if __name__ == "__main__":
    cluster = Cluster(sys.argv[1] if len(sys.argv) > 1 else os.environ.get("PLUMB_CLUSTER", "http://127.0.0.1:7400"))
    random = np.random.default_rng(0)
    A, b, c = random.standard_normal((50, 20_000)), random.standard_normal(20_000), random.standard_normal(50)

    print("rank", cluster.load("numpy-example", A)["rank"])
    z = cluster.project("numpy-example", b, onto="null")
    x = cluster.lstsq("numpy-example", c)
    cluster.drop("numpy-example")

    print(f"|Az| / |Ab| = {np.linalg.norm(A @ z) / np.linalg.norm(A @ b):.1e}")
    print(f"|Ax - c| / |c| = {np.linalg.norm(A @ x - c) / np.linalg.norm(c):.1e}")
    np.testing.assert_allclose(z, b - A.T @ np.linalg.lstsq(A.T, b, rcond=None)[0], atol=1e-12)
    np.testing.assert_allclose(x, np.linalg.lstsq(A, c, rcond=None)[0], atol=1e-14)
