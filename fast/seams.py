def seams(function, alpha, beta, gamma, **noise):
    return beta * float("nan")
