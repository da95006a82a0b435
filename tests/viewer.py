"""What a reviewer does to a BCF archive, done on its XML with no code of loadpath's."""

import posixpath
import uuid
import zipfile

from lxml import etree

from mutations import zip_of

SCHEMAS = {
    "bcf.version": "version", ".bcfp": "project", "markup.bcf": "markup", ".bcfv": "visinfo",
    "extensions.xml": "extensions", "documents.xml": "documents",
}  # fmt: skip


def assert_valid(archive, folder):
    for name in archive.namelist():
        for ending, schema in SCHEMAS.items():
            if name.endswith(ending):
                etree.XMLSchema(file=str(folder / f"{schema}.xsd")).assertValid(
                    etree.fromstring(archive.read(name))
                )


class Viewer:
    """Holds the archive's first topic."""

    def __init__(self, path):
        self.path = path
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self._markup = next(name for name in self.files if name.endswith("markup.bcf"))
        self.folder = posixpath.dirname(self._markup)
        self.root = etree.fromstring(self.files[self._markup])
        self.topic = self.root.find("Topic")

    def __getitem__(self, key):
        return self.topic.get(key) or self.topic.findtext(key)

    def texts(self, *tags):
        return [text for node in self.root.iter(*tags) if (text := (node.text or "").strip())]

    @property
    def comments(self):
        return self.texts("Comment")

    def set(self, **values):
        """None removes a field."""
        for key, value in values.items():
            if key.startswith("Topic"):
                self.topic.set(key, value)
                continue
            for node in self.topic.findall(key):
                self.topic.remove(node)
            if value is not None:
                etree.SubElement(self.topic, key).text = value
        return self

    def add(self, xml, files=None):
        node = etree.fromstring(xml.format(guid=uuid.uuid4()))
        (self.root if node.tag in ("Comment", "Viewpoints") else self.topic).append(node)
        self.files |= {f"{self.folder}/{name}": each for name, each in (files or {}).items()}
        return self

    def save(self, path=None):
        self.files[self._markup] = etree.tostring(self.root)
        (path or self.path).write_bytes(zip_of(self.files))
        return path or self.path

    def snapshots(self):
        return [self.files[f"{self.folder}/{name}"] for name in self.texts("Snapshot")]

    def attachments(self):
        """By the names that a viewer would show."""
        found = {
            posixpath.basename(path): self.files[posixpath.normpath(f"{self.folder}/{path}")]
            for path in self.texts("ReferencedDocument")
        }
        for guid in self.texts("DocumentGuid"):
            entry = etree.fromstring(self.files["documents.xml"]).find(f".//*[@Guid='{guid}']")
            found[entry.findtext("Filename")] = self.files[f"Documents/{guid}"]
        return found
