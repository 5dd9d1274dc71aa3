from pipeline.design import parse_system_model


def system(text):
    file = parse_system_model(text.encode(), "stem")
    assert file.problems == ()
    return file.system
