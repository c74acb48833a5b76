"""Every case by name, in the order of the page. A case takes the bench and returns a results.case."""

from ..ratios import many_vectors, one_vector, routes
from . import cluster, files, growth, kernels, least_squares, projection

CASES = {
    "dense-100": least_squares.dense_100,
    "dense-100-ill": least_squares.ill_100,
    "dense-1000": least_squares.dense_1000,
    "dense-1000-ill": least_squares.ill_1000,
    "dense-200": least_squares.dense_200,
    "sparse": least_squares.scattered,
    "banded": least_squares.banded,
    "one-vector": one_vector.run,
    "many-vectors": many_vectors.run,
    "routes": routes.run,
    "projection": projection.repeated,
    "kernels": kernels.widest,
    "kernels-256": kernels.narrow,
    "threads": growth.threads,
    "nodes": cluster.nodes,
    "columns": growth.columns,
    "operator": growth.operator,
    "csv": files.csv,
    "mtx": files.matrix_market,
    "start-up": files.start_up,
}
