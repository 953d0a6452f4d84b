"""Loading FpML from a warm cache, against xmlschema building it and against typing on TEI.

Run: python -m benchmarks.schemas
"""

import gc
import os
import tempfile
import time

import xmlschema

from tests.support.data import shared_data
from tests.support.workspace import body_type, module_of
from xqtype.schema.loading import load_schema
from xqtype.workspace.stack import with_deep_stack

QUERY = "//*/..//*"
ROUNDS = 5


def seconds(action):
    gc.collect()
    start = time.process_time()
    action()
    return time.process_time() - start


def typing_seconds(schema):
    """With a grammar that is loaded, but of which no type is built yet."""
    module = module_of(QUERY, schema=schema)
    module.data.get()
    return seconds(lambda: body_type(module))


def main():
    fpml = shared_data("fpml", "schema", "fpml-main-5-11.xsd")
    tei = shared_data("tei", "tei_all.rng")
    cold = seconds(lambda: load_schema(fpml, typed=True))
    built = seconds(lambda: xmlschema.XMLSchema(fpml))
    load_schema(tei)
    warm = min(seconds(lambda: load_schema(fpml, typed=True).document) for _ in range(ROUNDS))
    tei_warm = min(seconds(lambda: load_schema(tei).document) for _ in range(ROUNDS))
    typing = min(typing_seconds(tei) for _ in range(ROUNDS))
    for label, time_taken, remark in [
        ("xmlschema builds FpML", built, ""),
        ("FpML, cold cache", cold, ""),
        ("FpML, warm cache", warm, f"{built / warm:.0f}× faster than xmlschema (target: 10×)"),
        ("TEI, warm cache", tei_warm, ""),
        (f"typing {QUERY} on TEI", typing, f"{typing / warm:.2f}× FpML's warm load (target: 1×)"),
    ]:
        print(f"{label:26}{time_taken * 1000:6.0f} ms  {remark}".rstrip())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XQTYPE_CACHE_DIR"] = folder
        with_deep_stack(main)
