"""The preview of a table that no page holds, as in the profile's dialog."""

import pytest

import homog_core as hc


def test_a_profile_under_unknown_headings_is_put_right_from_the_menus(dash):
    table = b"<b>Scan 4\nx,Voids,a,Tortuosity\n0,0.9,1,1.2\n1,0.7,1,1.5\n"
    page = dash.open().click("Own profile…").upload("Upload a file…", "scan.csv", table).page
    assert "<b>Scan 4" in dash.text("profile-preview")
    assert "measured permeability, tortuosity" in dash.text("profile-message")
    assert "=" not in dash.text("profile-message")
    page.get_by_label("Column 4, Tortuosity").select_option("Not used")
    dash.settle().page.get_by_label("Column 2, Voids", exact=True).select_option("Porosity")
    assert "Not used: Tortuosity" in dash.settle().text("profile-message")
    assert page.get_by_label("Column 1, x", exact=True).input_value() == "x"
    profile = page.evaluate("homog.session.workspace().design")
    assert hc.Design(**profile).medium().properties([0, 1]).phi == pytest.approx([0.9, 0.7])
