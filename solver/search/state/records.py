"""The classes that a state, a task or an answer may hold. Their modules load when one is first unpacked."""

PACKABLE = frozenset(
    f"solver.{module}.{name}"
    for module, names in {
        "limited.cuts.subset_row": "SubsetRow",
        "limited.lp.links": "LinkStart",
        "limited.lp.master": "Basis",
        "limited.lp.rings": "RingStart",
        "limited.model.plan": "Plan",
        "limited.model.walks": "Walks",
        "limited.rings.memory": "Memory",
        "limited.tree.node": "Node",
        "limited.tree.strategy": "Notes",
        "model.depot_use": "Use",
        "model.inequality": "Inequalities",
        "model.variables": "Columns",
        "plugins.plugin": "Plugin",
        "profiles": "Profile",
        "protected.run": "Layout",
        "protected.tree": "Node Root",
        "proof.record": "Case Step",
        "root.exact": "Relaxation",
        "root.exact_lp": "Snapshot",
        "root.first_order": "Entries",
        "root.rough_lp": "RoughLP",
        "search.sharing.tasks": "Answer Brief Task",
        "search.state.capture": "ProofState State TreeState",
        "settings": "HeuristicSettings LimitSettings RootSettings TreeSettings",
        "tree.node": "Branch Node",
    }.items()
    for name in names.split()
)
"""Each is a named tuple, an enumeration of integers, or a class that is no more than its attributes."""
