"""Prunes texts and compares queries with updates, without the command line."""

from tests.support.workspace import NOWHERE
from xqtype.analysis.footprint.documents import Document
from xqtype.analysis.footprint.entry import module_footprint
from xqtype.analysis.independence.verdicts import Method, Query, Update
from xqtype.analysis.pruning.pruner import Pruner


def pruned_texts(module, grammar, documents):
    pruner = Pruner([module], grammar, [])
    return [
        b"".join(pruner.prune(iter([text.encode()]), NOWHERE, Document(""), print)).decode()
        for text in documents
    ]


def verdicts(queries, updates, method=Method.CHAINS):
    """A row for each query, with a verdict for each update. Both are modules."""
    forest = method.forest()
    changes = [Update(module_footprint(each, forest)) for each in updates]
    readers = [Query(each, module_footprint(each, forest), method) for each in queries]
    return [[query.against(update) for update in changes] for query in readers]
