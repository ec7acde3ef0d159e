import bidproof


@bidproof.define_property("within-purse")
def within_purse(trial):
    yield bidproof.at_most(sum(trial.payments), trial.parameters["purse"])


def hire(costs, capacities, purse):
    price = purse / sum(capacities)
    hired = [most if cost <= price else 0 for cost, most in zip(costs, capacities)]
    return hired, [price * amount for amount in hired]
