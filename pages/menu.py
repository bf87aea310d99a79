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
SHORT_TITLES = {  # for a header with little room, as on a projector
    "lipschitz": "Lipschitz",
    "cutting-planes": "Cuts",
    "subgradient": "Subgradient",
    "homotopy": "Homotopy",
}


def menu_styles(page: str, title: str) -> str:
    return _group_headings() + _short_titles() + _whereabouts(page, title)


def _short_titles() -> str:
    link = '[data-testid="stTopNavLink"]'
    return "".join(f'{link}[href$="/{name}"] {{ --short-title: "{title}"; }}' for name, title in SHORT_TITLES.items())


def _whereabouts(page: str, title: str) -> str:
    """The header marks only the pages that stand in it. Another is named above its settings, and its section marked."""
    for place, names in enumerate(SECTIONS.values(), start=1):
        if page in names:
            section = f'.rc-overflow-item:nth-child({place} of :has([data-testid="stTopNavSection"])) button'
            heading = '[data-testid="stSidebarHeader"]::before'
            return f'{section} {{ background: #8a9ab033; }} {heading} {{ content: "{title}"; }}'
    return ""


def _group_headings() -> str:
    """A style sheet that names the groups within "More": Streamlit's menus have only one level."""
    link = '[data-testid="stTopNavDropdownLink"]'
    return "".join(
        f'div:has(> {link}[href$="/{names[0]}"])::before {{ content: "{heading}"; }}'
        + "".join(f'div:has(> div > {link}[href$="/{name}"]) {{ break-before: avoid; }}' for name in names[1:])
        for heading, names in GROUPS.items()
    )
