"""The examples in the manual."""

import re

from known import ROOT


def examples(page: str, language: str) -> list[tuple[str, str | None]]:
    """Each block of code in that language, with the block of text right after it, which is its output."""
    blocks = re.findall(r"^```([^\n]*)\n(.*?)^```\n", (ROOT / page).read_text(), re.M | re.S) + [("", "")]
    found = [
        (code, after[1] if after[0] == "text" else None)
        for (label, code), after in zip(blocks, blocks[1:], strict=False)
        if label == language
    ]
    if not found:
        raise LookupError(f"{page} has no {language}")
    return found


def in_readme(host: str) -> list[tuple[str, str | None]]:
    """The question in the host's row of the README, in the form of `examples`."""
    (code,) = re.findall(
        rf"^\| \[\w+\]\(docs/{host}\.md\) .* \| `(.*)` \|$", (ROOT / "README.md").read_text(), re.M
    )
    return [(f"{code}\n", None)]
