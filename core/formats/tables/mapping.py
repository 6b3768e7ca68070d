"""Which column is taken for what."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .headers import split_header
from .vocabulary import key


def mapped_by_hand(headers: Sequence[str], by_hand: Mapping[str, str], known: Mapping[str, str]) -> dict[str, int]:
    """Return the part of the user's mapping that fits this table. The rest may be meant for another."""
    found = {}
    for name, header in by_hand.items():
        if header and name in known.values():
            exact = [index for index, own in enumerate(headers) if own.strip() == header.strip()]
            alike = [index for index, own in enumerate(headers) if key(header) in (key(own), split_header(own)[0])]
            if exact or (alike and key(header)):
                found[name] = (exact or alike)[0]
    return found


def match_columns(
    headers: Sequence[str], by_hand: Mapping[str, str], known: Mapping[str, str], fallbacks: Mapping[str, str]
) -> dict[str, list[int]]:
    """Return the columns that claim each name: more than one only where nothing decides between them."""
    chosen = mapped_by_hand(headers, by_hand, known)
    settled = {*chosen, *(name for name, header in by_hand.items() if not header)}
    keys = {index: split_header(header)[0] for index, header in enumerate(headers) if index not in chosen.values()}
    claims = {name: [index] for name, index in chosen.items()}
    for index, word in keys.items():
        if word in known and known[word] not in settled:
            claims.setdefault(known[word], []).append(index)
    for name, indices in claims.items():
        # A result has role_h, and may carry the input's role_height too.
        spelling = "role_h" if name == "role_height" and {"role_plane", "role_h"} <= set(headers) else name
        own_name = [index for index in indices if keys.get(index) == key(spelling)]
        # A layer's "id" is often only its row number, but not in a result, which carries the input's id too.
        if own_name and (name != "id" or {"ell_a", "s_point"} <= set(headers)):
            claims[name] = own_name
    for name, words in fallbacks.items():
        candidates = [index for word in words.split() for index, own in keys.items() if own == key(word)]
        if candidates and name not in claims and name not in settled and not _is_vector(name, claims):
            claims = {other: indices for other, indices in claims.items() if indices != candidates[:1]}
            claims[name] = candidates[:1]
    return claims


def _is_vector(name: str, claims: Mapping[str, list[int]]) -> bool:
    """The header "de" is French for "from", unless "dn" stands beside it."""
    return name == "station" and "dn" in claims
