"""The worked programs. Their source is what a student is shown, so it is written for reading."""

from math import comb, cos, exp, sin


def weighted_sum(w: list[float], x: list[float], dt: float) -> list[float]:
    y = [0.0]
    for n in range(1, len(x)):
        total = x[0] * w[n] / 2 + x[n] * w[0] / 2
        for m in range(1, n):
            total += x[m] * w[n - m]
        y.append(dt * total)
    return y


def one_pole(B: float, C: float, x: list[float], dt: float) -> list[float]:
    U = exp(-C * dt)
    W, Q = dt * B * U, dt * B / 2
    P, y = 0.0, [0.0]
    for n in range(1, len(x)):
        sample = x[0] / 2 if n == 1 else x[n - 1]
        P = U * P + W * sample
        y.append(P + Q * x[n])
    return y


def pole_pair(B: float, C: float, E: float, F: float, x: list[float], dt: float) -> list[float]:
    R = exp(-C * dt)
    U, V = R * cos(E * dt), R * sin(E * dt)
    W, W_bar = dt * B * R * cos(E * dt + F), dt * B * R * sin(E * dt + F)
    Q = dt * B * cos(F) / 2
    P, P_bar, y = 0.0, 0.0, [0.0]
    for n in range(1, len(x)):
        sample = x[0] / 2 if n == 1 else x[n - 1]
        P, P_bar = U * P - V * P_bar + W * sample, U * P_bar + V * P + W_bar * sample
        y.append(P + Q * x[n])
    return y


def simpson_pole(B: float, C: float, x: list[float], dt: float) -> list[float]:
    R = exp(-C * dt)
    W, Y = 2 / 3 * dt * B * R**2, 4 / 3 * dt * B * R
    chains = [0.0, dt * B * R * x[0] / 2]  # P for even n and for odd n
    y = [0.0, chains[1] + dt * B * x[1] / 2]
    for n in range(2, len(x)):
        older = {2: 1 / 2, 3: 5 / 4}.get(n, 1) * x[n - 2]
        chains[n % 2] = R**2 * chains[n % 2] + W * older + Y * x[n - 1]
        y.append(chains[n % 2] + dt * B * x[n] / 3)
    return y


def integrators(B: float, D: int, x: list[float], dt: float) -> list[float]:
    P, y = [0.0] * (D + 1), [0.0]
    for n in range(1, len(x)):
        sample = x[0] / 2 if n == 1 else x[n - 1]
        for d in reversed(range(D + 1)):  # the highest first, while the lower ones are still old
            P[d] = sum(comb(d, p) * dt ** (d - p) * P[p] for p in range(d + 1))
            P[d] += dt * B * dt**d * sample
        y.append(P[D])  # Q is zero for D ≥ 1
    return y


def general(B: float, C: float, D: int, E: float, F: float, x: list[float], dt: float) -> list[float]:
    turn = exp(-C * dt) * complex(cos(E * dt), sin(E * dt))  # U + iV of Case 1
    push = dt * B * complex(cos(F), sin(F)) * turn  # W + iW̄ of Case 1
    Q = dt * B * cos(F) / 2 if D == 0 else 0.0
    P, y = [0j] * (D + 1), [0.0]  # each entry is P + iP̄
    for n in range(1, len(x)):
        sample = x[0] / 2 if n == 1 else x[n - 1]
        for d in reversed(range(D + 1)):
            P[d] = turn * sum(comb(d, p) * dt ** (d - p) * P[p] for p in range(d + 1))
            P[d] += push * dt**d * sample
        y.append(P[D].real + Q * x[n])
    return y


def general_simpson(B: float, C: float, D: int, E: float, F: float, x: list[float], dt: float) -> list[float]:
    def pushes(t: float) -> list[complex]:  # Δt·(w + iw̄) at the age t, for every power
        return [dt * B * exp(-C * t) * complex(cos(E * t + F), sin(E * t + F)) * t**d for d in range(D + 1)]

    h = 2 * dt
    turn = exp(-C * h) * complex(cos(E * h), sin(E * h))
    now, one_ago, two_ago = pushes(0), pushes(dt), pushes(h)
    chains = [[0j] * (D + 1), [push * x[0] / 2 for push in one_ago]]  # for even n and for odd n
    y = [0.0, (chains[1][D] + now[D] * x[1] / 2).real]
    for n in range(2, len(x)):
        P, older = chains[n % 2], {2: 1 / 2, 3: 5 / 4}.get(n, 1) * x[n - 2]
        for d in reversed(range(D + 1)):
            P[d] = turn * sum(comb(d, p) * h ** (d - p) * P[p] for p in range(d + 1))
            P[d] += 2 / 3 * two_ago[d] * older + 4 / 3 * one_ago[d] * x[n - 1]
        y.append((P[D] + now[D] * x[n] / 3).real)
    return y


def held_pole(B: float, C: float, x: list[float], dt: float) -> list[float]:
    R = exp(-C * dt)
    gain = B * (1 - R) / C
    y = [0.0]
    for n in range(1, len(x)):
        y.append(R * y[-1] + gain * x[n - 1])
    return y


def tustin_pole(B: float, C: float, x: list[float], dt: float) -> list[float]:
    pole = (2 - C * dt) / (2 + C * dt)
    gain = B * dt / (2 + C * dt)
    y = [0.0]
    for n in range(1, len(x)):
        y.append(pole * y[-1] + gain * (x[n - 1] + x[n]))
    return y


def gain_loop(B: float, C: float, K: float, x: list[float], dt: float) -> list[float]:
    U = exp(-C * dt)
    W, Q = dt * B * U, dt * B / 2
    P, y = 0.0, [0.0]
    u = K * x[0]  # since y_0 = 0, the first error is the whole command
    for n in range(1, len(x)):
        sample = u / 2 if n == 1 else u
        P = U * P + W * sample
        u = K * (x[n] - P) / (1 + K * Q)
        y.append(P + Q * u)
    return y


def moving_average(M: int, x: list[float]) -> list[float]:
    y = [0.0]
    for n in range(1, len(x)):
        oldest = x[n - 1 - M] if n > M else 0.0
        y.append(y[-1] + (x[n - 1] - oldest) / M)
    return y
