"""Fuzzes the lexer and parser, the whole checker, or the notation reader. It needs atheris.

Run: python -m benchmarks.fuzz parser|checker|notation [libFuzzer's flags: -max_total_time=300]
A failing or hanging input is saved in build/fuzz/.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["xqtype"]):
    from tests.support.fuzzing import FRAGMENTS, TARGETS


def main(name, *flags):
    check, seeds = TARGETS[name]
    folder = Path("build", "fuzz")
    corpus, words = folder / name, folder / "words.dict"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed.encode())
        check(seed)  # Loading tables must not count as a hang.
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in FRAGMENTS)
    words.write_text("".join(f'"{word}"\n' for word in escaped))
    usual = [f"-dict={words}", f"-artifact_prefix={corpus}-", "-timeout=20", "-max_len=600"]
    atheris.Setup(
        [sys.argv[0], *usual, *flags, str(corpus)],
        lambda data: check(data.decode(errors="replace")),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
