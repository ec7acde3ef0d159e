import bidproof


@bidproof.define_property("rising", misreport="raise")
def rising(trial):
    yield bidproof.at_most(trial.truth.share, trial.lie.share)


def highest_wins(values, reserve=0):
    top = values.index(max(values))
    return [int(i == top and values[i] >= reserve) for i in range(len(values))]
