"""Expected rates are published, or the handbook's formulas written out with its figures."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from pytest import approx

from pipeline.design import PART_FIELDS, Conditions, Derating, DesignError, Part, allowed_region, predict
from pipeline.design.handbook import environments, families, find_family
from pipeline.design.region import Region

BENCH = Conditions(environment="GF", celsius=40, quality="commercial")


def by_ev(ea, celsius):
    return by_kelvin(ea / 8.617e-5, celsius)


def by_kelvin(c, celsius):
    return exp(-c * (1 / (celsius + 273) - 1 / 298))


def problems(*parts, conditions=BENCH):
    with pytest.raises(DesignError) as error:
        predict(parts, conditions)
    return error.value.problems


def test_the_handbooks_cmos_example():
    part = Part("U1", family="IC", style="CMOS", complexity=250, package="glass DIP", pins=24, celsius=50)
    assert predict([replace(part, environment="AIC", pi_q=3.1, pi_l=1)]).rate == approx(0.1533, abs=5e-5)


def test_the_handbooks_dual_transistor_example():
    side = Part("Q1", family="BJT", application="linear", rated_power=0.35, quality="JAN", environment="NS")
    sides = [replace(side, celsius=62, stress=0.5), replace(side, celsius=59, stress=0.3)]
    assert predict(sides).rate == approx(0.01138, abs=5e-6)


def test_the_handbooks_capacitor_example():
    part = Part("C1", family="capacitor", style="CQ", microfarads=0.015, celsius=50, pi_q=3, environment="GF")
    part = replace(part, volts=200, ac_volts=50, rated_volts=400)
    assert predict([part]).rate == approx(0.0466, abs=5e-5)
    assert predict([replace(part, pi_t=1.6, pi_c=0.69, pi_v=2.9)]).rate == approx(0.049, abs=5e-4)


def test_the_published_circuit_with_its_factors_given():
    resistor = Part("R1", family="SMD resistor", pi_t=1.2, pi_p=0.444421, pi_s=0.725793)
    capacitor = Part("C1", family="MLCC", pi_t=1.3, pi_c=0.81, pi_v=1)
    parts = [
        resistor,
        replace(resistor, quantity=4, pi_s=0.717853),
        capacitor,
        replace(capacitor, pi_v=1.348678),
        Part("U1", family="IC", c1=0.0025, pi_t=16, c2=0.0012, pi_q=2, pi_l=1),
        Part("U2", family="custom", lambda_b=0.013, pi_t=1.7, pi_q=8),
    ]
    prediction = predict(parts, Conditions(environment="GB", quality="commercial"))
    published = [0.014322, 0.014165, 0.02106, 0.028403, 0.0812, 0.1768]
    assert [part.unit_rate for part in prediction.parts] == approx(published, abs=5e-7)
    assert prediction.rate == approx(0.37844, abs=5e-6)


def test_the_published_resistor_from_its_rated_power():
    part = Part("R1", family="SMD resistor", rated_power=0.125, stress=0.02)
    factors = predict([part], BENCH.model_copy(update={"resistor_power": "rated"})).parts[0].factors
    assert (factors["pi_p"], factors["pi_s"]) == approx((0.444421, 0.725793), abs=5e-7)


WORKED = [
    (
        "Resistor, smd",
        {"power": 0.05, "rated_power": 0.1},
        0.0037 * by_ev(0.08, 40) * 0.05**0.39 * 0.71 * exp(0.55) * 40,
    ),
    (
        "resistor",
        {"style": "rcr", "stress": 0.5, "rated_power": 2, "quality": "R"},
        0.0017 * by_ev(0.2, 40) * 0.54 * exp(1.02) * 0.4,
    ),
    ("thermistor", {"power": 0.01}, 0.0019 * 0.01**0.39 * 40),
    (
        "SMD tantalum capacitor",
        {"microfarads": 10, "stress": 0.6, "ohms_per_volt": 0.6},
        0.00005 * by_ev(0.15, 40) * 10**0.23 * 2 * 1.3 * 100,
    ),
    (
        "Schottky",
        {"stress": 0.3, "rise": 20, "construction": "spring"},
        0.003 * by_kelvin(3091, 60) * 0.054 * 2 * 48,
    ),
    (
        "high voltage stack diode",
        {"stress": 0.5, "celsius": 70, "junctions": 4, "construction": "bonded"},
        0.02 * by_kelvin(3091, 70) * 0.5**2.43 * 48,
    ),
    (
        "zener diode",
        {"power": 0.2, "thermal_resistance": 100, "construction": "bonded"},
        0.002 * by_kelvin(1925, 60) * 48,
    ),
    (
        "transistor",
        {"style": "PNP", "application": "switching", "rated_power": 0.1, "stress": 0, "rise": 0},
        0.00074 * by_kelvin(2114, 40) * 0.7 * 0.43 * 0.045 * 48,
    ),
    (
        "MOSFET",
        {"application": "switching", "rated_power": 50, "celsius": 90},
        0.012 * by_kelvin(1925, 90) * 8 * 48,
    ),
    ("JFET", {"application": "linear", "rated_power": 0.3, "celsius": 25}, 0.0045 * 1.5 * 48),
    ("LED", {"celsius": 50}, 0.00023 * by_kelvin(2790, 50) * 16),
    (
        "op amp",
        {"complexity": 101, "package": "SOIC", "pins": 8, "years_in_production": 1, "celsius": 60},
        (0.02 * 0.1 * by_ev(0.65, 60) + 3.6e-4 * 8**1.08 * 2) * 10 * 0.01 * exp(5),
    ),
    (
        "TTL logic",
        {
            "technology": "LSTTL",
            "complexity": 100,
            "package": "can",
            "pins": 8,
            "celsius": 60,
            "years_in_production": 9,
            "screening_points": 80,
        },
        (0.0025 * 0.1 * by_ev(0.5, 60) + 3e-5 * 8**2.01 * 2) * (2 + 87 / 80),
    ),
    ("audio transformer", {"power": 1, "square_inches": 5}, 0.014 * by_ev(0.11, 67.5) * 18),
    ("RF transformer", {"input_power": 10, "pounds": 2}, 0.13 * by_ev(0.11, 40 + 23.1 / 2**0.6766) * 18),
    ("fixed inductor", {"power": 1, "pounds": 1}, 0.00003 * by_ev(0.11, 52.65) * 18),
    (
        "relay",
        {
            "style": "signal, dry reed",
            "rated_celsius": 85,
            "stress": 0.4,
            "load_type": "inductive",
            "contact_form": "DPDT",
            "cycles_per_hour": 2000,
        },
        0.0059 * by_ev(0.19, 40) * exp(1) * 3 * 400 * 6 * 2.9 * 2,
    ),
    ("SSR", {}, 0.029 * 1.9 * 3),
    (
        "toggle switch",
        {"amps": 1, "rated_amps": 5, "load_type": "lamp", "contacts": 2},
        0.1 * exp(1) * 2**0.33 * 6,
    ),
    (
        "card edge connector",
        {"amps": 2, "gauge": 22, "matings": 5, "sides": "one"},
        0.02 * by_ev(0.14, 40 + 0.989 * 2**1.85) * 2 * 2,
    ),
    ("quartz", {"megahertz": 16}, 0.013 * 16**0.23 * 2.1 * 3),
    ("Fuse", {"environment": "space flight"}, 0.009),
    ("reflow joints", {"quantity": 1000}, 0.138),
]


@pytest.mark.parametrize(("family", "cells", "rate"), WORKED, ids=[case[0] for case in WORKED])
def test_each_family_by_hand(family, cells, rate):
    assert predict([Part("X", family=family, **cells)], BENCH).rate == approx(rate, rel=1e-12)


def test_a_list_is_the_sum_of_its_rows_in_any_order():
    parts = [Part("X", family=family, **cells) for family, cells, _ in WORKED] * 2
    shuffled = [parts[i] for i in np.random.default_rng(1).permutation(len(parts))]
    assert predict(shuffled, BENCH).rate == approx(2 * sum(case[2] for case in WORKED))


def test_every_name_in_the_data_means_one_thing():
    for family in families().values():
        lacking = set(environments().codes) - set(family.figures.get("pi_e", environments().codes))
        assert lacking == ({"CL"} if family.name == "relay" else set())
        for table in family.choices.values():
            for name, choice in table.spellings.items():
                assert table.find(name).figures is choice.figures
                for alone in choice.figures.get("alone", ()):
                    assert find_family(alone)[1].figures is choice.figures


def test_sums_contributors_and_derating():
    parts = [
        Part("A", rate=2, quantity=3, module="Power", stress=0.8),
        Part("B", rate=1, module="power ", volts=9, rated_volts=10),
        Part("C", rate=4, family="capacitor", stress=0.6),
        Part("D", rate=9, quantity=0, stress=1),
    ]
    prediction = predict(parts, derating=Derating(families={"Capacitors": 0.5}))
    assert prediction.modules == {"Power": 7, "unassigned": 4}
    assert [each.part.reference for each in prediction.largest(2)] == ["A", "C"]
    assert [each.part.reference for each in prediction.over_derating] == ["B", "C"]


def test_a_row_lies_over_its_familys_defaults_and_those_over_the_conditions():
    defaults = {"diode": {"construction": "bonded", "quality": "JANTX", "rise": 10}}
    conditions = Conditions(environment="GB", celsius=15, quality="commercial", rise=50, families=defaults)
    parts = [Part("D1", family="zener"), Part("D2", family="zener", celsius=25, quality="JAN")]
    assert [part.rate for part in predict(parts, conditions).parts] == approx([0.002, 0.0048])


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"family": "resistr"}, "family", 'Did you mean "resistor"'),
        ({}, "family", "is empty"),
        ({"family": "transistor"}, "family", "is unknown"),
        ({"family": "capacitor", "style": "ceramic"}, "style", "ceramic chip"),
        ({"family": "LED", "style": "photodiode", "celsius": 30}, "style", "contradicts"),
        ({"family": "BJT", "style": "microwave"}, "style", "has no styles"),
        ({"family": "ceramic capacitor"}, "family", "leaded ceramic capacitor"),
        ({"family": "LED"}, "celsius", "runs hotter"),
        ({"family": "LED", "celsius": 300}, "celsius", "ends at 115"),
        ({"family": "LED", "celsius": -40}, "celsius", "below the range"),
        ({"family": "MOSFET", "application": "switching", "rise": 5}, "rated_power", "is needed"),
        ({"family": "MLCC", "microfarads": 1, "stress": 50}, "stress", "stops at 1"),
        ({"family": "MLCC", "microfarads": 1}, "stress", "is needed"),
        ({"family": "MLCC", "stress": 0.2, "volts": 5, "rated_volts": 10}, "stress", "is 0.5"),
        ({"family": "SMD resistor", "power": 0, "rated_power": 1}, "power", "no rate"),
        ({"family": "MCU", "complexity": 64}, "complexity", "up to 32"),
        ({"family": "relay", "environment": "CL"}, "environment", "allows no relay"),
        ({"family": "fuse", "pi_t": 2}, "pi_t", "no such factor"),
        ({"rate": 1, "pi_e": 2}, "pi_e", "used as it is"),
        ({"rate": float("nan")}, "rate", "finite"),
        ({"rate": 1, "quantity": 1.5}, "quantity", "whole"),
    ],
)
def test_nothing_is_guessed(cells, column, words):
    assert words in {problem.key: problem.message for problem in problems(Part("X", **cells))}[column]


def test_all_problems_of_all_rows_are_told():
    found = problems(Part("A", 2, family="flux"), Part("B", 3, rate=1), Part("C", 4, family="MLCC"))
    assert [(p.source, p.key) for p in found] == [(2, "family"), (4, "microfarads"), (4, "stress")]
    assert "no fitted part" in problems()[0].message


def test_any_cells_give_a_finite_rate_or_problems():
    random = np.random.default_rng(2)
    odd = {"number": [0, 1e-15, 0.5, 1, 22, 1e12, -1, float("inf")], "text": ["", "?", "linear", "S"]}
    for _ in range(1500):
        family, cells, _ = WORKED[random.integers(len(WORKED))]
        part = Part("X", family=family, **cells)
        for name in random.choice(list(PART_FIELDS), 3):
            values = [None, *odd[PART_FIELDS[name].kind]]
            part = replace(part, **{name: values[random.integers(len(values))]})
        try:
            assert 0 < predict([part], BENCH).rate < np.inf
        except DesignError as error:
            assert error.problems


def test_the_region_is_the_prediction_at_each_point():
    def board(load):
        return [
            Part("R", family="SMD resistor", power=0.06 * load, rated_power=0.1, quantity=3),
            Part("C", family="MLCC", microfarads=1, stress=0.3 * load),
            Part("D", family="LED", power=0.1 * load, thermal_resistance=200),
            Part("J", family="power connector", amps=2 * load, gauge=20, matings=1),
            Part("M", rate=0.5),
        ]

    grid = Region(rate_limit=2.5, celsius=(-20, 100), load=(0.5, 2), steps=7)
    region = allowed_region(predict(board(1), BENCH), grid)
    for i, j in np.ndindex(7, 7):
        try:
            rate = predict(
                board(region.load[j]), BENCH.model_copy(update={"celsius": region.celsius[i]})
            ).rate
        except DesignError:
            assert region.rate.mask[i, j] and not region.allowed[i, j]
        else:
            assert (region.rate[i, j], region.allowed[i, j]) == (approx(rate), rate <= 2.5)
    assert 0 < region.allowed.sum() < region.rate.count() < 49
    assert region.fixed_rate == 0.5


def test_a_region_needs_the_ambient():
    with pytest.raises(DesignError, match="celsius under"):
        allowed_region(predict([Part("A", rate=1)]), Region(rate_limit=2))
