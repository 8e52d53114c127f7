import pytest

from spanrisk.errors import InputError
from spanrisk.inputs import read_yaml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_values_mean_what_an_engineer_means(tmp_path, encoding):
    path = tmp_path / "a.yaml"
    text = "name: 长江大桥\na: 1e-3\nb:\t0,5\nc: 010\nd: [1,2,3]\non: 2024-01-02\ne: &e {x: 1}\nf: {<<: *e, y: true}\n"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_yaml(path) == {
        "name": "长江大桥",
        "a": 0.001,
        "b": 0.5,
        "c": 10,
        "d": [1, 2, 3],
        "on": "2024-01-02",
        "e": {"x": 1},
        "f": {"x": 1, "y": True},
    }


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" for i in range(1, 40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n  b: 1\n  b: 2", "line 3: b is already given on line 2"),
        ("a:\n\tb: 1", "line 2.*not tabs"),
        ("a\uff1a1", "full-width colon"),
        ("My study\na: 1", "line 2.*title"),
        ('a: "C:\\quakes"', "forward slashes"),
        ("a: [0,1, 0,2]", "could be one number or two"),
        ("a: {mean: 30,5}", "write decimals with a point"),
        ("a: 1,200", "could be 1200 or 1.2"),
        ("- 1", "key: value"),
        ("a: !!python/name:math.pi", "not valid YAML"),
        ("a: " + "[" * 5000, "levels deep"),
        ("a: &a [*a]", "limit"),
        (ALIASES, "limit"),
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.slow
def test_a_fault_is_named(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "a.yaml")
