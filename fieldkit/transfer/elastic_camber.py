"""The camber that the seated forces and the self-weight should give, with no creep."""

from typing import NamedTuple

from fieldkit.mechanics.deflection import midspan_rise
from fieldkit.members.concrete import concrete_modulus
from fieldkit.rules.ruleset import Rules
from fieldkit.transfer.prestress import Prestress
from fieldkit.transfer.shortening import resultant_after_release


class ElasticCamber(NamedTuple):
    """The two parts of the camber in mm, and the concrete's modulus in MPa."""

    lift: float
    sag: float
    modulus: float

    @property
    def net(self) -> float:
        return self.lift - self.sag


def elastic_camber(prestress: Prestress, rules: Rules) -> ElasticCamber:
    """Return a simple span's camber at transfer. Raises MissingInput."""
    section = prestress.section
    span = prestress.require_field("span") * 1000
    modulus = concrete_modulus(
        rules.method("itemised_losses"), prestress.member, prestress.strength
    )
    rigidity = modulus * section.inertia
    has_strands = any(one.plan.tendon.pretensioned for one in prestress.tendons)

    def hogging(along: float) -> float:
        if has_strands:
            force, height = resultant_after_release(prestress, rules, along)
        else:
            force, height = prestress.resultant(along)
        return force * 1e3 * (section.centroid - height) / rigidity

    sag = 5 * prestress.moment(0.5) * 1e6 * span**2 / (48 * rigidity)
    return ElasticCamber(midspan_rise(span, hogging), sag, modulus)
