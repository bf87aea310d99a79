"""Which page stands under which heading."""

from solvers.core.method import Group
from solvers.registry import FAMILIES

BESIDE_FAMILIES = {Group.NEIGHBOURS: ["explorer", "feed"]}
GROUPS = {
    group.value: names
    for group in Group
    if group is not Group.MAIN
    and (names := [family.name for family in FAMILIES if family.group is group] + BESIDE_FAMILIES.get(group, []))
}
ACTIVITIES = {"Compare": ["races", "profiles"], "Teach": ["lessons", "game"]}
HEADINGS = GROUPS | ACTIVITIES  # on the home page and on a phone
SECTIONS = {"More": [name for names in GROUPS.values() for name in names]} | ACTIVITIES  # all that the header holds


def group_headings() -> str:
    """A style sheet that names the groups within "More": Streamlit's menus have only one level."""
    link = '[data-testid="stTopNavDropdownLink"]'
    return "".join(
        f'div:has(> {link}[href$="/{names[0]}"])::before {{ content: "{heading}"; }}'
        + "".join(f'div:has(> div > {link}[href$="/{name}"]) {{ break-before: avoid; }}' for name in names[1:])
        for heading, names in GROUPS.items()
    )
