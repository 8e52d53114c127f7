"""The long form of `bridge`, which describes the deck, supports and joints part by part. See docs/bridges.md."""
