"""`kerrcert eval`."""

from typing import Annotated

from typer import Argument, Option

from verify.cli import options
from verify.errors import InputError


def evaluate(
    function: Annotated[options.FunctionName, Argument(help="husimi (Q) or wigner (W).")],
    alpha: options.Alpha = None,
    photons: options.Photons = None,
    gamma: options.Gamma = None,
    loss: options.Loss = None,
    thermal: options.Thermal = None,
    dephasing: options.Dephasing = None,
    efficiency: options.Efficiency = None,
    added_noise: options.AddedNoise = None,
    beta: Annotated[
        str | None, Option(metavar="NUMBER", help="The point β, such as --beta=-1+2j.")
    ] = None,
    digits: Annotated[int, Option(help="The ball's radius is at most 10^-digits.")] = 30,
    relative: Annotated[
        bool, Option("--relative", help="Count the digits from the value's first one.")
    ] = False,
    method: Annotated[
        str, Option(help="auto, direct, rational, fourier, strided, or series (W only).")
    ] = "auto",
    json: options.Json = False,
) -> None:
    """Compare the exact and fast values at one point."""
    from reference.inputs.parser import parse
    from verify.certification.evaluation import evaluate_point, summarise_point
    from verify.files import to_json

    noise = options.read_noise(loss, thermal, dephasing, efficiency, added_noise)
    state = options.read_state(alpha, photons, gamma, noise)
    if beta is None:
        raise InputError("the point needs --beta")
    point = state.at(options.read_complex(beta, "--beta"))
    result = evaluate_point(
        function.value,
        point,
        gamma_over_pi=parse(str(gamma)).pi_multiple,
        digits=digits,
        relative=relative,
        method=method,
    )
    print(to_json(result).rstrip() if json else summarise_point(result))
