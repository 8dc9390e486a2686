"""Money, bounds, and the figures of a bill."""

import math
import random
from decimal import Decimal

import numpy as np
import pytest

import instances
from instances import Solution
from instances.loading.draft import Draft
from instances.options.instance import InstanceOptions
from reports.exports import Plan
from reports.exports.bill import bill_of
from reports.map.bill_text import bill_text
from reports.presentation.amounts import CostFormat

MONEY = CostFormat("EUR")


def value(text):
    return Decimal(text.replace(",", ""))


@pytest.mark.parametrize(
    ("cost", "money", "plain"),
    [
        (13447381.8572, "13,447,381.86", "13447381.8572"),
        (0.0, "0.00", "0.0000"),
        (0.5, "0.50", "0.5000"),
        (0.004, "0.004", "0.004"),
        (0.00001234567, "0.0000123", "1.23457e-05"),
        (0.9999, "1.00", "0.9999"),
        (3e-12, "3e-12", "3e-12"),
        (2.5e13, "25,000,000,000,000.00", "2.5e+13"),
        (math.inf, "inf", "inf"),
    ],
)
def test_money_has_commas_and_cents_and_other_costs_four_decimals(cost, money, plain):
    assert (MONEY.text(cost), CostFormat().text(cost)) == (f"{money} EUR", plain)
    assert CostFormat(has_prices=True).text(cost) == money


def test_a_bound_is_never_shown_above_itself_and_parts_add_up():
    draw = random.Random(0)
    for costs in (MONEY, MONEY.suited_to(1e6), CostFormat()):
        for _ in range(300):
            bound = 10 ** draw.uniform(-12, 17)
            assert 0.5 * bound < float(value(costs.bound(bound))) <= bound * (1 + 1e-14)
    assert (MONEY.bound(0.3), MONEY.bound(19.999, 25), MONEY.bound(19.999, 19.999)) == (
        "0.30",
        "19.99",
        "20.00",
    )
    for _ in range(300):
        parts = [10 ** draw.uniform(0, 9) for _ in range(3)]
        assert sum(map(value, MONEY.parts(parts))) == value(MONEY.figure(math.fsum(parts)))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"alpha": 7},
        {"ring_price": 9000, "spoke_price": 6000, "hub_cost": 5000, "ring_cost": 20000.5, "max_spoke": 500},
        {"ring_price": 1.5e8, "spoke_price": 0, "columns": {"hub_cost": "few"}},
        {"ring_price": 0.37, "spoke_price": 0.011, "columns": {"hub_cost": "many"}},
        {"ring_price": 2, "spoke_price": 3, "matrix": "roads.csv", "symmetrize": "max"},
    ],
)
def test_a_bill_s_lines_multiply_out_and_add_up(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    generator, ids = np.random.default_rng(0), [f"s{k}" for k in range(20)]
    points = generator.uniform(200, 300, (20, 2))
    rows = [
        f"s{k},depot,{x},{y},,," if k < 3 else f"s{k},customer,{x},{y},{k % 4 / 2},{k % 3 * 7},{k * 1.37}"
        for k, (x, y) in enumerate(points)
    ]
    (tmp_path / "s.csv").write_text("\n".join(["id,role,x,y,weight,few,many", *rows]))
    roads = [",".join([a, *(str(generator.uniform(1, 99) * (a != b)) for b in ids)]) for a in ids]
    (tmp_path / "roads.csv").write_text("\n".join([",".join(["", *ids]), *roads]))
    draft = Draft.of(InstanceOptions.checked("s.csv", options))
    spokes = dict(zip(ids[14:], ["s0", "s2", "s3", "s3", "s13", "s9"], strict=True))
    instance, solution = draft.build(), Solution((("s0", *ids[3:13]), ("s1", "s13")), spokes)
    total = instances.check(instance, solution).cost
    costs = MONEY.suited_to(total)
    items = bill_text(bill_of(Plan(instance, solution, {}, draft)), costs, "km")
    for item in items:
        assert sum(value(line.cost) for line in item.lines) == value(item.cost)
        for line in item.lines:
            product = value(line.quantity) * value(line.price)
            assert abs(product - value(line.cost)) <= Decimal("1.5").scaleb(-costs.decimals)
    assert len(items) == 3 and sum(value(item.cost) for item in items) == value(costs.figure(total))
