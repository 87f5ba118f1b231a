"""`kerrcert observe`: the negative volume and the minimum of W, and the noise that they bear."""

from typing import Annotated

from typer import Option

from verify.cli import options
from verify.files import to_json


def observe(
    alpha: options.Alpha = None,
    photons: options.Photons = None,
    gamma: options.Gamma = None,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    afford: Annotated[
        str | None,
        Option(
            metavar="FRACTION",
            help="Also find the noise that leaves this fraction of the negative volume.",
        ),
    ] = None,
    certified: Annotated[
        bool,
        Option(
            "--certified", help="Prove bounds on the volume, the minimum and the affordable loss."
        ),
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Find W's negative volume and minimum, and certify its sign."""
    noise = options.read_noise(loss, thermal, dephasing, efficiency, added_noise)
    state = options.read_state(alpha, photons, gamma, noise)

    from verify.observables.affordable import affordable, read_fraction
    from verify.observables.negativity import negativity

    fraction = None
    if afford is not None:
        fraction = read_fraction(options.read_real(afford, "--afford"), "--afford")
    found = negativity(state.alpha, state.gamma, certified=certified, **noise.keywords())
    if not as_json:
        print(found, flush=True)  # it stands even if the rest is refused
    data = found.to_json()
    if fraction:
        budget = affordable(
            state.alpha, state.gamma, fraction, certified=certified, **noise.keywords()
        )
        data["affordable"] = budget.to_json()
        if not as_json:
            print(f"\n{budget}")
    if as_json:
        print(to_json(data), end="")
