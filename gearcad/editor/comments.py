"""Keep the comments of a design file in their places while the form changes its text."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import islice, takewhile

MOST_EXAMPLES = 20

_LINE = re.compile(r"""(\s*)((?:[^#"']|"(?:[^"\\]|\\.)*+"|'[^']*+')*+)(#.*)""")
"""The indent of a line that has a comment, its TOML, and the comment."""


def with_example_stated(text: str, name: str) -> Iterator[str]:
    """For each comment such as `# name = 1`, the text with that comment as a key."""
    examples = re.finditer(rf"^( *)# ?({re.escape(name)} *=.*?) *(#.*|)$", text, re.MULTILINE)
    for line in islice(examples, MOST_EXAMPLES):
        stated = _aligned(line[1] + line[2], line[3], line.start(3) - line.start())
        yield text[: line.start()] + stated + text[line.end() :]


def moved_up(before: str, after: str) -> str:
    """The text with a key that was added to a table above the comments on the next table."""
    old, new = before.split("\n"), after.split("\n")
    at = next((n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), 0)
    if new[:at] + new[at + 1 :] != old or not old[at].startswith("["):
        return after
    between = list(takewhile(lambda n: old[n].strip()[:1] in ("", "#"), reversed(range(at))))
    place = min((n for n in between if not old[n].strip()), default=at)
    return "\n".join([*old[:place], new[at], *old[place:]])


def with_comments_kept(before: str, after: str) -> str:
    """The changed text with each line whose comment it has lost, as a comment."""
    old, new = before.split("\n"), after.split("\n")
    lost = _comments(old) - _comments(new)
    if not lost:
        return after
    lines = []
    for action, start, end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        kept = []
        for line in old[start:end] if action != "equal" else ():
            if (parts := _LINE.match(line)) and lost[parts[3]]:
                lost[parts[3]] -= 1
                disabled = f"{parts[1]}# {parts[2].rstrip()}"
                kept.append(_aligned(disabled, parts[3], parts.start(3)) if parts[2] else line)
            elif not line.strip():
                kept.append(line)
        lines += [*(kept if "".join(kept).strip() else ()), *new[new_start:new_end]]
    return "\n".join(lines)


def _comments(lines: list[str]) -> Counter[str]:
    return Counter(parts[3] for parts in map(_LINE.match, lines) if parts)


def _aligned(start: str, comment: str, column: int) -> str:
    return start.ljust(column - 1) + " " + comment if comment else start
