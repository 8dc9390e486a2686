"""The rules and limits in an instance's JSON, for all its sites and for one."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from instances.errors import InputError
from instances.options.kinds import LINKS, REQUIRED_LINKS, SWITCH, Link
from instances.options.option import Option
from instances.options.rules import RULES, SITE_VALUES, RuleOptions
from instances.problem.rules import BARRED, REQUIRED
from instances.readers.raw.json_values import as_id, as_list, as_number, shown

RULE_KEYS = {rule.json_key: rule for rule in RULES.values() if rule.json_key}


def shared_rules(document: Mapping[str, Any]) -> RuleOptions:
    """Those for all sites."""
    given = {key: rule for key, rule in RULE_KEYS.items() if key in document}
    return RuleOptions.checked({rule.name: _value(rule, key, document[key]) for key, rule in given.items()})


def own_rules(record: Mapping[str, Any], names: Collection[str]) -> dict[str, float]:
    """A site's, of those with these names."""
    given = {
        name: _value(SITE_VALUES[name], name, record[name]) for name in names if record.get(name) is not None
    }
    return {
        name: REQUIRED if value is True else BARRED if value is False else value
        for name, value in given.items()
    }


def _value(rule: Option, key: str, value: Any) -> Any:
    """As the rule's option takes it."""
    if rule.is_limit:
        return rule.own_value(value if type(value) in (str, int) else as_number(key, value))
    if rule.kind.is_amount:
        return as_number(key, value)
    if rule.kind is SWITCH:
        return _truth(key, value) != (rule.name == f"no_{key}")
    if rule.kind is REQUIRED_LINKS:
        return list(_required_links(key, value))
    return list(_links(key, value)) if rule.kind is LINKS else value


def _links(key: str, pairs: Any) -> Iterator[Link]:
    for position, pair in enumerate(as_list(repr(key), pairs)):
        if len(as_list(place := f"{key}[{position}]", pair)) != 2:
            raise InputError(f"{place} must be the ids of two sites")
        yield Link(place, (as_id(place, pair[0]), as_id(place, pair[1])))


def _required_links(key: str, entries: Any) -> Iterator[Link]:
    for position, entry in enumerate(as_list(repr(key), entries)):
        place = f"{key}[{position}]"
        words = [entry.get(name) for name in ("from", "to", "kind")] if isinstance(entry, dict) else entry
        if len(as_list(place, words)) != 3 or None in words:
            raise InputError(f"{place} must be the ids of two sites, and ring or spoke")
        yield Link.required(place, *(as_id(place, word) for word in words))


def _truth(key: str, value: Any) -> bool:
    if value is not True and value is not False and value not in ("yes", "no"):
        raise InputError(f"{key} must be true or false, not {shown(value)}")
    return value in (True, "yes")
