"""Finding and wrapping the nodes of a page that Sphinx has read."""

from docutils import nodes


def of_class(within: nodes.Element, name: str) -> list[nodes.Element]:
    return [node for node in within.findall(nodes.Element) if name in node["classes"]]


def wrap(node: nodes.Element, before: str, after: str, language: str) -> None:
    """Put raw HTML or LaTeX on both sides of a node."""
    place = node.parent.index(node)
    node.parent.insert(place + 1, nodes.raw("", after, format=language))
    node.parent.insert(place, nodes.raw("", before, format=language))
