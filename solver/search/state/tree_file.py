"""The bytes of a stored search: a line of JSON that says what they belong to, and then the packed state."""

import hashlib
import json
from dataclasses import replace

from instances import Instance
from solver.outside import source_digest
from solver.profiles import Profile
from solver.search.state.capture import State
from solver.search.state.packing import Packer, unpack
from solver.tree.best_first import Forest

FORMAT = 1
LARGEST_LPS = 1 << 27
"""In bytes before compression. Further nodes are stored without an LP, so that storing stays quick."""
LARGEST_KEPT_PROOF = 1 << 28


class Unusable(Exception):
    """Its message completes "the stored tree"."""


def write_tree(state: State, forest: Forest, instance: Instance, profile: Profile) -> bytes:
    """The nodes with the lowest bounds keep their LPs, in the tree with the highest bound first."""
    packer, trees = Packer(), list(state.trees)
    for k in sorted(range(len(trees)), key=lambda k: -forest.trees[k].bound):
        nodes = []
        for node in trees[k].nodes:
            nodes.append(node if packer.size < LARGEST_LPS else forest.trees[k].without_lp(node))
            packer.add(nodes[-1])
        trees[k] = replace(trees[k], nodes=nodes)
    proof = state.proof if state.proof and state.proof.size <= LARGEST_KEPT_PROOF else None
    content = packer.finish(replace(state, trees=tuple(trees), proof=proof))
    head = _head(instance, profile) | {"sha256": hashlib.sha256(content).hexdigest()}
    return json.dumps(head).encode() + b"\n" + content


def read_tree(stored: bytes, instance: Instance, profile: Profile) -> State:
    """The state, or Unusable."""
    line, _, content = stored.partition(b"\n")
    ours = _head(instance, profile)
    try:
        head = json.loads(line)
        if head["format"] != FORMAT or head["solver"] != ours["solver"]:
            raise Unusable("is from another version of mdrsp")
        if head["sha256"] != hashlib.sha256(content).hexdigest():
            raise Unusable("is damaged")
        if any(head[key] != value for key, value in ours.items()):
            raise Unusable("belongs to another instance or other settings")
        if isinstance(state := unpack(content), State):
            return state
    except (ValueError, LookupError, TypeError, OSError, RecursionError):
        pass
    raise Unusable("is damaged")


def _head(instance: Instance, profile: Profile) -> dict[str, object]:
    """Nodes mean what this very code takes them to mean, so any change to it makes another version."""
    settings = json.dumps(profile.settings(), sort_keys=True)
    return {
        "format": FORMAT,
        "solver": source_digest(),
        "instance": instance.content_hash,
        "settings": settings,
        "solver_seed": profile.solver_seed,
    }
