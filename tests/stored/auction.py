def auction(values):
    return [v / (v + 1) / len(values) for v in values]
