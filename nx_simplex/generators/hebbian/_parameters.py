"""The constants of the Hebbian network, from the paper's supplement."""

from dataclasses import dataclass, fields

from nx_simplex._public import public
from nx_simplex._runtime.arguments import finite_number, real_number

_SIGNED = {"u_rest", "u_reset", "u_threshold", "initial_weight_mu"}
_MAY_BE_ZERO = {
    *("tau_m_std", "c_m_std", "refractory", "a_inh", "r_target", "initial_weight_sigma"),
    *("eta", "a_minus", "delay_min", "delay_max", "theta_drop", "theta_new"),
}
_SHARES = ("theta_drop", "theta_new", "theta_stable", "c_init", "c_stable")
_ORDERED = (
    ("tau_m_min", "tau_m_max"),
    ("c_m_min", "c_m_max"),
    ("delay_min", "delay_max"),
    ("theta_drop", "theta_stable"),
    ("c_stable", "c_init"),
    ("dt", "rewiring_interval"),
)


@public
@dataclass(frozen=True, kw_only=True)
class HebbianParameters:
    """The constants of `hebbian_graph`. The defaults are the paper's.

    Values are plain numbers: times in ms, potentials in mV, currents and weights in pA,
    capacitances in pF and rates in Hz.

    Parameters
    ----------
    tau_m_mean, tau_m_std, tau_m_min, tau_m_max : float
        The clipped normal distribution of the membrane time constants.
    c_m_mean, c_m_std, c_m_min, c_m_max : float
        The clipped normal distribution of the membrane capacitances.
    u_rest, u_reset : float
        The potential at rest, and after a spike.
    u_threshold, temperature : float
        In each step a neuron spikes with probability ``exp((u - u_threshold) / temperature)``.
    refractory : float
        How long a neuron stays at `u_reset` after a spike.
    a_inh, r_target, tau_rate : float
        Inhibition is the current ``-a_inh * (r - r_target)``, with `a_inh` in pA per Hz and r
        the neuron's spikes low-pass filtered with the time constant `tau_rate`.
    tau_syn : float
        The time constant of the synaptic current.
    initial_weight_mu, initial_weight_sigma : float
        The mean and standard deviation of the logarithm of the first weights.
    w_max : float
        Weights are clipped to lie between 0 and this.
    eta, tau_hebb : float
        Two spikes a time t apart, one on each side of a synapse, add
        ``eta * exp(-abs(t) / tau_hebb)`` to its weight.
    a_minus : float
        Each presynaptic spike takes ``eta * a_minus`` from the weight.
    delay_min, delay_max : float
        The range of the uniform synaptic delays.
    rewiring_interval : float
        The time between two rewirings.
    theta_drop, theta_new, theta_stable : float
        Shares of `w_max`: below the first a synapse is replaced, at the second a new one starts,
        and from the third it is stable.
    c_init, c_stable : float
        Shares of n²: the synapses that exist at any time, and those that must be stable.
    dt : float
        The time step.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> slower = nxs.HebbianParameters(eta=0.5)
    >>> slower.eta, slower.w_max
    (0.5, 20.0)
    """

    tau_m_mean: float = 15.0
    tau_m_std: float = 5.0
    tau_m_min: float = 5.0
    tau_m_max: float = 25.0
    c_m_mean: float = 250.0
    c_m_std: float = 50.0
    c_m_min: float = 50.0
    c_m_max: float = 450.0
    u_rest: float = -65.0
    u_reset: float = -75.0
    u_threshold: float = -55.0
    temperature: float = 1.0
    refractory: float = 3.0
    a_inh: float = 25.0
    r_target: float = 10.0
    tau_rate: float = 500.0
    tau_syn: float = 3.0
    initial_weight_mu: float = 0.0
    initial_weight_sigma: float = 1.0
    w_max: float = 20.0
    eta: float = 1.0
    tau_hebb: float = 20.0
    a_minus: float = 0.35
    delay_min: float = 1.0
    delay_max: float = 3.0
    rewiring_interval: float = 1000.0
    theta_drop: float = 0.1
    theta_new: float = 0.1
    theta_stable: float = 0.5
    c_init: float = 0.05
    c_stable: float = 0.02
    dt: float = 0.1

    def __post_init__(self) -> None:
        for field in fields(self):
            value = finite_number(field.name, getattr(self, field.name))
            if field.name not in _SIGNED:
                real_number(field.name, value, allow_zero=field.name in _MAY_BE_ZERO)
            object.__setattr__(self, field.name, value)
        for name in _SHARES:
            if getattr(self, name) > 1:
                raise ValueError(f"{name} is a share of at most 1, not {getattr(self, name)}")
        for lower, upper in _ORDERED:
            low, high = getattr(self, lower), getattr(self, upper)
            if low > high:
                raise ValueError(f"{lower} ({low}) must not exceed {upper} ({high})")
