"""The words of English and French headings, and the concept that each stands for.

To teach the importer a new word, add it to `_SPELLINGS`; for several words together, `_PHRASES`.
"""

import re
from functools import lru_cache

from goosemgmt.core.spreadsheets.strings import split_words
from goosemgmt.monitoring.names import AGE_WORDS, GENERIC_WORDS, TOTAL_WORDS, distinctive_words

SPECIES_NAMES = {
    "greater-snow-goose": ["Greater Snow Goose", "Grande Oie des neiges", "GSGO"],
    "lesser-snow-goose": ["Lesser Snow Goose", "Petite Oie des neiges", "LSGO"],
}
NOT_DATA = {"quota", "quotas", "target", "objective", "objectif", "goal", "cible", "nflocks"}
NOT_DATA |= {"predicted", "forecast", "projected", "expected", "prevu", "prevue", "prevision"}
NOT_DATA |= {"hunters", "chasseurs", "days", "jours", "permits", "permis", "change", "trend"}
"""Words that mark a column as not being observed data, whatever else its heading says."""
TIMINGS = {"spring", "breeding", "autumn", "winter"}

_PHRASES = {
    r"(?:standard|std) err(?:or)?s?|erreurs? (?:types?|standard)|^e t$|\bs e\b": "se",
    r"(?:standard|std) dev(?:iation)?|ecarts? types?": "sd",
    r"coefficient (?:of|de) variation|\bc v\b|relative se": "cv",
    r"intervalle de confiance|margin of error|marge d erreur": "ci",
    r"\b(?:q |p )?2 5(?: %)?": "lower",
    r"\b(?:q |p )?97 5(?: %)?": "upper",
    r"\b(?:68|80|85|90|95|99)(?: %)?(?!\d)": "",
    r"sample size|taille (?:de l |d )?echantillon|(?:number |birds ){1,3}(?:aged|examined)": "n",
    r"per cent|pour cent": "%",
    r"(?:last|end|final|to) (?:year|season)|annee (?:de )?fin|derniere annee": "lastyear",
    r"(?:band(?:ed|ing)?|release) (?:year|season)|year (?:of )?band(?:ed|ing)": "bandedyear",
    r"annee d[eu] baguage": "bandedyear",
    r"(?:number|no|nombre) (?:of|de) (?:flocks|groupes)": "nflocks",
    r"left out": "leftout",
    r"\bhr\b": "harvest rate",
    r"\bx 1 000 000\b|\bx 1000000\b": "millions",
    r"\b(?:x )?(?:1 000|1000|000)(?: s)?\b": "thousands",
    r"canada (?:goose|geese)|bernaches? du canada|(?:environment|change|climatique) canada": "",
    r"united states|etats unis|\bu s(?: a)?\b": "us",
}
"""Patterns of several words, each with the token that replaces it."""
_SPELLINGS = {
    "year": "year years yr annee annees an season seasons saison",
    "survey": "survey surveys inventaire releve",
    "hunt": "hunt hunts hunting chasse",
    "source": "source",
    "covariate": "covariate covariates covariable covariables",
    "quantity": "quantity parameter parametre quantite",
    "region": "region regions flyway voie zone area state province secteur stratum strate",
    "site": "site colony colonie location lieu",
    "age": "age ages",
    "species": "species espece especes sp spp taxon",
    "sex": "sex sexe",
    "status": "status statut",
    "note": "note notes comment comments remark remarks commentaire commentaires"
    " remarque remarques",
    "se": "se stderr sem",
    "sd": "sd stdev",
    "cv": "cv rse",
    "ci": "ci ic cl cri confidence credible confiance interval limit limits limite bound borne moe",
    "lower": "lower low lo lci lcl lcri lwr inf inferieur inferieure",
    "upper": "upper high hi uci ucl ucri upr sup superieur superieure",
    "n": "n sample echantillon",
    "count": "count counts counted index indice population pop abundance abondance effectif"
    " effectifs denombrement denombrements decompte comptage",
    "harvest": "harvest harvests harvested recolte recoltes recoltees prise prises",
    "ratio": "ratio ratios rapport",
    "%": "% pct percent percentage pourcent pourcentage perc",
    "fraction": "fraction proportion prop",
    "survival": "survival survie",
    "rate": "rate rates taux",
    "recovery": "recovery recoveries recovered reprise reprises recuperation recuperations",
    "reporting": "reporting declaration signalement",
    "banded": "banded banding bandings released bagues baguees baguage",
    "regulation": "regulation regulations reglement reglements reglementation",
    "estimate": "estimate estimates estimation estime estimee estimated est value valeur number"
    " numbers nombre nb birds oiseaux geese oies individuals individus",
    "thousands": "thousand thousands millier milliers",
    "millions": "million millions",
    "spring": "spring printemps printanier printaniere",
    "breeding": "breeding summer ete",
    "autumn": "autumn fall automne automnal automnale",
    "winter": "winter midwinter hiver hivernal hivernale",
    "lastyear": "lastyear",
    "bandedyear": "bandedyear",
    "leftout": "leftout",
    "adult": " ".join(AGE_WORDS["adult"]),
    "young": " ".join(AGE_WORDS["young"]),
    "total": " ".join(TOTAL_WORDS),
    "": "± 1 of in the per par de des du d l la le les en a au annual annuel annuelle size taille"
    " name nom first start debut class classe direct band retrieved goose oie snow neiges greater"
    " lesser grande petite migration migratoire",
}
CONCEPTS = {
    word: concept for concept, spellings in _SPELLINGS.items() for word in spellings.split()
}
"""The concept of each known word. It is "" for a word that is understood but adds nothing."""


def tokenize(text: str) -> set[str]:
    """Return a heading's normalised words, with each known phrase as one token."""
    return set(_tokens(text))


@lru_cache(maxsize=2000)
def _tokens(text: str) -> frozenset[str]:
    joined = " ".join(split_words(text))
    for phrase, token in _PHRASES.items():
        joined = re.sub(phrase, f" {token} " if token else " ", " ".join(joined.split()))
    return distinctive_words(joined) | (GENERIC_WORDS & set(joined.split()))


def concepts_in(tokens: set[str]) -> set[str]:
    """Return the concepts that the known tokens stand for, such as "harvest" for "recolte"."""
    return {CONCEPTS[token] for token in tokens if CONCEPTS.get(token)}


def unknown_tokens(tokens: set[str]) -> set[str]:
    return tokens - CONCEPTS.keys()


def confidence_in(label: str) -> int | None:
    """Return the confidence level that a label states, in percent."""
    match = re.search(r"(?<!\d)(?<!\d[.,])(68|80|85|90|95|99)(?![.,]?\d)", label)
    return int(match[1]) if match else None
