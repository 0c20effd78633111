class MicrosoftSSO:
    pass
