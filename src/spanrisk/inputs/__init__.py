"""Readers for the files that users write: text in any common encoding, tables and YAML."""

from spanrisk.inputs.documents import read_yaml
from spanrisk.inputs.tables import Table, read_table
from spanrisk.inputs.text import read_text

__all__ = ["Table", "read_table", "read_text", "read_yaml"]
