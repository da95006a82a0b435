"""A BCF archive's content, in a form that belongs to neither version."""

from dataclasses import dataclass, field

from lxml import etree

from loadpath.report.text import printable

Node = etree._Element

AUTHOR = "loadpath"
VIEWPOINT, SNAPSHOT = "viewpoint.bcfv", "snapshot.png"
"""Some viewers show a 2.1 topic only if its files have exactly these names."""
TOPIC_FIELDS = (
    "CreationDate", "CreationAuthor", "ModifiedDate", "ModifiedAuthor", "DueDate", "AssignedTo",
    "Stage", "Description",
)  # fmt: skip
"""Those after the labels, in the order that both schemas demand."""


@dataclass(frozen=True)
class Viewpoint:
    guid: str
    file: str | None
    snapshot: str | None
    version: str = "2.1"
    """That of its file."""
    index: str | None = None


@dataclass(frozen=True)
class Comment:
    guid: str
    fields: dict[str, str]
    """Date, Author, Comment, ModifiedDate and ModifiedAuthor."""
    viewpoint: str | None = None


@dataclass(frozen=True)
class Document:
    guid: str | None
    location: str
    """A URL, or a path from the topic's folder."""
    is_external: bool
    description: str | None


@dataclass
class Topic:
    guid: str
    attributes: dict[str, str]
    fields: dict[str, str]
    labels: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    related: list[str] = field(default_factory=list)
    documents: list[Document] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)
    viewpoints: list[Viewpoint] = field(default_factory=list)
    header_files: list[Node] = field(default_factory=list)
    snippet: Node | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    """All in its folder but the markup."""


@dataclass
class Archive:
    topics: list[Topic] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    """Attachments outside the topics' folders."""
    project: tuple[str, str] | None = None
    """Id and name."""
    descriptions: dict[str, str] = field(default_factory=dict)
    """Of the documents that BCF 3.0 lists, by their GUID."""
    saved: float = 0.0
    """When its file was last changed."""


def add(parent: Node, tag: str, text: str | None = None, /, **attributes: str) -> Node:
    node = etree.SubElement(
        parent, tag, {name: printable(value) for name, value in attributes.items()}
    )
    if text is not None:
        lines = ("\t".join(map(printable, line.split("\t"))) for line in text.splitlines())
        node.text = "\n".join(lines)
    return node


def as_bytes(root: Node) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def parse(content: bytes, name: str) -> Node:
    """A document type is refused outright: BCF has none, and entities can read files or explode."""
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_blank_text=True,
        remove_comments=True,
    )
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"{name} is not well-formed XML, or uses entities: {error.msg}") from error
    if root.getroottree().docinfo.internalDTD is not None:
        raise ValueError(f"{name} declares a document type or XML entities")
    return root
