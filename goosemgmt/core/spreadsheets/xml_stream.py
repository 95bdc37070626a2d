"""The XML inside a workbook, as a stream of elements, in bounded memory.

Tags lose their prefixes, and namespaces are not looked up. So every way of writing one format,
such as Strict and Transitional Open XML, reads alike.
"""

from collections.abc import Collection, Iterator
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat
from zipfile import ZipFile

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import UnreadableFile

MAX_DEPTH = 100
MAX_ELEMENT_BYTES = 4_000_000
"""The limit for an element that is read whole, such as a row, and for any one tag or comment."""
_CHUNK_BYTES = 2**17

Ancestors = tuple[str, ...]


def elements(
    archive: ZipFile, part: str, whole: Collection[str] = ()
) -> Iterator[tuple[Ancestors, Element]]:
    """Yield each element of a zipped XML file in order, after the tags that enclose it.

    One whose tag is in `whole` comes with its text and descendants, which are not yielded again.
    Any other has only its attributes. Raises `UnreadableFile` past a limit.
    """
    stream, size = _Stream(whole), 0
    with archive.open(part) as file:
        while True:
            chunk = file.read(_CHUNK_BYTES)
            stream.parser.Parse(chunk, not chunk)
            size += len(chunk)
            if size - stream.oldest_byte_in_memory() > MAX_ELEMENT_BYTES:
                message = _("one of its rows or cells takes more than %(most)s MB")
                raise UnreadableFile(message % {"most": MAX_ELEMENT_BYTES // 10**6})
            yield from stream.ready
            stream.ready.clear()
            if not chunk:
                return


def attributes(element: Element) -> dict[str, str]:
    """An element's attributes, by their names without prefixes."""
    return {name.rpartition(":")[2]: value for name, value in element.items()}


class _Stream:
    def __init__(self, whole: Collection[str]) -> None:
        self.ready: list[tuple[Ancestors, Element]] = []
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = _refuse_doctype
        self._whole = whole
        self._ancestors: Ancestors = ()
        self._tree: TreeBuilder | None = None
        self._tree_start = self._depth = 0

    def oldest_byte_in_memory(self) -> int:
        return self._tree_start if self._tree else self.parser.CurrentByteIndex

    def _start(self, name: str, attrs: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._depth += 1
        if self._depth > MAX_DEPTH:
            message = _("its XML is nested more than %(most)s deep; open it and save it again")
            raise UnreadableFile(message % {"most": MAX_DEPTH})
        if self._tree:
            self._tree.start(tag, attrs)
        elif tag in self._whole:
            self._tree, self._tree_start = TreeBuilder(), self.parser.CurrentByteIndex
            self._tree.start(tag, attrs)
            self.parser.CharacterDataHandler = self._tree.data
        else:
            self.ready.append((self._ancestors, Element(tag, attrs)))
            self._ancestors += (tag,)

    def _end(self, name: str) -> None:
        self._depth -= 1
        if not self._tree:
            self._ancestors = self._ancestors[:-1]
            return
        element = self._tree.end(name.rpartition(":")[2])
        if self._depth == len(self._ancestors):
            self.ready.append((self._ancestors, element))
            self._tree = self.parser.CharacterDataHandler = None


def _refuse_doctype(*_declaration: object) -> NoReturn:
    """Refuse a DTD. No workbook has one, and its entities could expand or name other files."""
    raise ValueError("a document type declaration")
