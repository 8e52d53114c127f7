"""The recommended method: a regression on a few analyses predicts the whole incremental dynamic analysis (IDA)."""
