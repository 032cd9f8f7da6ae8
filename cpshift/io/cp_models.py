"""CP-SAT models as OR-Tools exports them from any language, and their responses."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpshift.errors import InputError
from cpshift.io.atomic import write_atomically

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

_SUFFIXES = ".pb", ".pbtxt", ".pb.txt", ".textproto", ".txtpb"
_TEXT = re.compile(rb"(\xef\xbb\xbf)?(\s|#[^\n]*\n)*(name\s*:[^\n]*\n\s*)?(variables|constraints)\s*:?\s*[{<]")
_VARIABLE, _NAME = b"\x12", b"\x0a"  # the first byte of those fields in the binary form


def is_cp_model(path: Path) -> bool:
    """By its name, or else by how it begins. A file that cannot be read is left to the reader of problems."""
    if path.name.lower().endswith(_SUFFIXES):
        return True
    try:
        if not path.is_file():  # looking into a pipe would use it up
            return False
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError:
        return False
    if start.startswith(_NAME) and len(start) > 1:
        return bool(_TEXT.match(start)) or start[2 + start[1] :].startswith(_VARIABLE)
    return start.startswith(_VARIABLE) or bool(_TEXT.match(start))


def read_cp_model(path: Path) -> "CpModel":
    from google.protobuf.message import DecodeError
    from ortools.sat.cp_model_pb2 import CpModelProto
    from ortools.sat.python.cp_model import CpModel

    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):  # as PowerShell redirects text
        content = content.decode("utf-16", "replace").encode()
    if _TEXT.match(content):
        proto = parse_text(content.decode("utf-8-sig", "replace"), CpModelProto(), str(path))
    else:
        try:
            proto = CpModelProto.FromString(content)
        except DecodeError:
            raise InputError(f"{path}: it is no CP-SAT model in binary or text form, or it is cut short") from None
    if not proto.variables:
        raise InputError(f"{path}: the model has no variables")
    model = CpModel()
    model.proto.parse_text_format(str(proto))
    if fault := model.validate():
        raise InputError(f"{path}: the model is invalid: {fault}")
    return model


def parse_text(text: str, message: Any, place: str) -> Any:
    """OR-Tools' own parser does not say where a fault is."""
    from google.protobuf import text_format

    try:
        return text_format.Parse(text, message)
    except text_format.ParseError as error:
        raise InputError(f"{place}:{error}") from None


def write_response(path: Path, response: Any) -> None:
    """As text if the name ends as OR-Tools' text files do, and otherwise in binary."""
    from ortools.sat.cp_model_pb2 import CpSolverResponse

    if path.name.lower().endswith(("txt", ".textproto", ".txtpb")):
        write_atomically(path, str(response))
    else:
        write_atomically(path, parse_text(str(response), CpSolverResponse(), "the response").SerializeToString())
