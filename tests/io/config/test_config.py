import pytest

from crownwise import CrownwiseBmi, InputError
from crownwise.io.config.load import load_config
from crownwise.state.parameters.catalogue import built_in_types, plant_table
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters

SITE = "site: {latitude: 45, longitude: -90}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time: {years: 1}", "site.latitude"),
        (SITE + "forcng: {}", "unknown key 'forcng'. Did you mean 'forcing'"),
        (SITE + "soil: {snd: 3}", "soil: unknown key 'snd'. Did you mean 'sand'"),
        ("site: {latitude: 95, longitude: 0}", "site.latitude: should be less than or equal to 90"),
        ("site: {latitude: .nan, longitude: 0}", "site.latitude"),
        ("site: {latitude: true, longitude: 0}", "site.latitude: needs a number"),
        (SITE + "soil: {sand: 70, clay: 40}", "more than 100%"),
        (SITE + "soil: {sand: 0.6, clay: 0.1}", "look like fractions"),
        (SITE + "soil: {moisture: 0.9}", "soil.moisture.*porosity"),
        (SITE + "soil: loam", "soil: should hold keys and values"),
        (SITE + "time: {step: 1700}", "does not divide a day"),
        (SITE + "time: {start: 2005-02-29}", "does not exist"),
        (SITE + "time: {start: 01/02/2005}", "time.start.*not a date"),
        (SITE + "time: {start: 2005-01-01, end: 2004-01-01}", "no step after"),
        (SITE + "time: {years: 1, end: 2009-01-01}", "not both"),
        (SITE + "forcing: {source: file}", "give its path"),
        (SITE + "forcing: {path: absent.csv}", "absent.csv"),
        (SITE + "physics: {stomata: lenning}", "physics.stomata.*leuning"),
        (SITE + "physics: {parameters: {crown_gaps: 1}}", "Did you mean 'crown_gap'"),
        (SITE + "vegetation: {pfts: [sugar_mapel]}", "Did you mean 'sugar_maple'"),
        (SITE + "vegetation: {parameters: {sugar_maple: {vcmax25: 30}}}", "vcmax25: 30 must be.*mol m-2 s-1"),
        (SITE + "vegetation: {parameters: {red_maple: {vcmax25: 3e-5}}}", "parameters.red_maple"),
        (SITE + "vegetation: {cohorts: [{pft: red_maple, dbh_cm: 5}]}", r"cohorts\[0\].stems_per_ha"),
        (SITE + "vegetation: {cohorts: [], mature: {canopy_height: 9}}", "one first stand"),
        (SITE + "output: {step: [Qel]}", "output.step: unknown variable 'Qel'. Did you mean 'Qle'"),
        (SITE + "site: {}", "line 2: the key 'site' is given twice"),
        (SITE + "soil:\n\tsand: 3", "line 3.*tabs"),
        (SITE + "soil: !!python/object/apply:os.getcwd []", "line 2"),
        ("", "expected sections"),
        ("a: " + "[" * 25 + "]" * 25, "nested more than"),
        ("a: " + "[" * 5000 + "]" * 5000, "nest"),
        ("a: &a [*a]", "aliases"),
        (
            "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k},' * 9}]\n" for k in range(12)),
            "aliases",
        ),
    ],
)
def test_a_bad_config_is_named_and_the_model_can_carry_on(tmp_path, text, message):
    path, bmi = tmp_path / "run.yaml", CrownwiseBmi()
    path.write_text(text)
    with pytest.raises(InputError, match=message) as error:
        bmi.initialize(str(path))
    assert "run.yaml" in str(error.value)
    path.write_text(SITE)
    bmi.initialize(str(path))
    bmi.update()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_configs_as_people_save_them(tmp_path, encoding):
    text = (
        "# Sorø\r\nSite: {latitude: 010, longitude: 1e1}\r\nforcing: {source: File, path: ø.csv}\r\nsoil:\r\n"
    )
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "run.yaml").write_bytes(text.encode(encoding))
    config = load_config("sub/run.yaml", ["vegetation.parameters.sugar_maple.vcmax25=3e-5"])
    assert (config.site.latitude, config.site.longitude) == (10, 10)
    assert config.forcing.path == [tmp_path.resolve() / "sub" / "ø.csv"]
    assert config.vegetation.parameters == {"sugar_maple": {"vcmax25": 3e-5}}


def test_every_parameter_has_a_source_and_lies_within_its_bounds():
    for declared in (*PlantType.fields.values(), *Parameters.fields.values()):
        assert declared.source
        assert declared.bounds[0] <= declared.value <= declared.bounds[1]
    assert all(source for entries in built_in_types().values() for _, source in entries.values())
    assert len(plant_table(list(built_in_types()), {})) >= 3
