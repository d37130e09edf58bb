"""The need by a plain NumPy loop: every trial draws its parameters, pace, price and every bridge.

It shares the models, the prices and the copula's strength with the product, and nothing else.
"""

import numpy as np

from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._models.interface import renewed
from bridgelife._models.registry import fit_model
from bridgelife._planning.costs.pricing import price_bridges
from bridgelife._planning.forecast.dependence import choose_dependence

ADDED = {"superstructure": 25, "substructure": 20, "culvert": 20}


def reference_needs(network, scenario):
    """Shape (trials, years), in today's dollars. It has no filters, climate or traffic growth."""
    rng = np.random.default_rng(scenario.seed)
    bridges, start = network.inventory, scenario.first_year(network)
    prices = price_bridges(
        network.inventory, bridges, scenario.costs, scenario.first_year(network)
    ).dollars
    strength = choose_dependence(network, scenario.dependence, scenario.thresholds).strength
    rated = {c: bridges[c].notna().to_numpy() for c in COMPONENTS if bridges[c].notna().any()}
    models = {c: fit_model(network, c, scenario.thresholds[c], scenario.model) for c in rated}
    rows = {c: (bridges[rated[c]], renewed(bridges[rated[c]], start - 1)) for c in rated}
    backlog = {c: (bridges[c] <= scenario.thresholds[c]).to_numpy() for c in COMPONENTS}
    price_spread = np.sqrt(np.log(1 + scenario.costs.uncertainty**2))

    def curves_at(z):
        curves = {c: np.zeros((2, len(bridges), scenario.horizon)) for c in COMPONENTS}
        for c, fitted in models.items():
            model = fitted.draw(rng) if scenario.shared_uncertainty else fitted
            pace = scenario.pace * np.exp(z * model.pace_spread)
            curves[c][:, rated[c]] = [
                model.reached(these, start, scenario.horizon, pace=pace) for these in rows[c]
            ]
        return curves

    needs, level = np.zeros((scenario.trials, scenario.horizon)), 1.0
    curves = None if scenario.shared_uncertainty else curves_at(0.0)
    for trial in range(scenario.trials):
        if scenario.shared_uncertainty:
            z, level = rng.normal(), rng.lognormal(-(price_spread**2) / 2, price_spread)
            curves = curves_at(z)
        can_rehabilitate = np.any([rated[c] for c in rated if c != "deck"], axis=0)
        walk = _walk(curves, backlog, can_rehabilitate, scenario, strength, rng)
        needs[trial] = [level * (prices * work).sum() for work in walk]
    return needs


def _walk(curves, backlog, can_rehabilitate, scenario, strength, rng):
    can_rehabilitate = can_rehabilitate & (scenario.policy == "rehabilitate")
    lives = _lives({c: curves[c][0] for c in COMPONENTS}, strength, rng)
    due = {c: np.where(backlog[c], 0, lives[c] + scenario.delay) for c in COMPONENTS}
    rehabilitated = np.zeros_like(due["deck"], dtype=bool)
    for year in range(scenario.horizon):
        replace = np.any([due[c] == year for c in ADDED], axis=0)
        deck = (due["deck"] == year) & ~replace
        rehabilitate = deck & can_rehabilitate & ~rehabilitated
        yield np.array([replace, deck & ~rehabilitate, rehabilitate])
        rehabilitated = (rehabilitated | rehabilitate) & ~replace
        for worked, parts in ((replace, COMPONENTS), (deck, ["deck"])):
            lives = _lives({c: curves[c][1, worked] for c in parts}, strength, rng)
            for c in parts:
                due[c][worked] = year + 1 + lives[c] + scenario.delay
        for c, years in ADDED.items():
            due[c][rehabilitate] += years


def _lives(curves, strength, rng):
    """Years until each component ends. Each uniform is drawn given those before it."""
    lives, total = {}, 1.0
    for given, (component, curve) in enumerate(curves.items()):
        uniform = rng.random(len(curve))
        if strength:
            generator = total * (uniform ** (-strength / (1 + given * strength)) - 1)
            uniform, total = (1 + generator) ** (-1 / strength), total + generator
        lives[component] = (curve < uniform[:, None]).sum(axis=1)
    return lives
