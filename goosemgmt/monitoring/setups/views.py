"""The set-up's pages."""

from collections.abc import Callable, Mapping
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.accounts.models import Agency
from goosemgmt.accounts.views import current_user
from goosemgmt.core.pages import post_data
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage
from goosemgmt.monitoring.forms import add_errors, reason_field, showing_errors
from goosemgmt.monitoring.links import series_url
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.setups import labels, services
from goosemgmt.monitoring.setups.document import (
    Fields,
    Piece,
    Pieces,
    document_of,
    fingerprint,
    join_pieces,
    pieces_of,
)
from goosemgmt.monitoring.setups.forms.pieces import (
    FORMS,
    NewPopulationForm,
    PieceForm,
    SharesForm,
    hunts_in,
)
from goosemgmt.monitoring.setups.priors import priors_in_force
from goosemgmt.monitoring.setups.sections import LIST_SECTIONS, SOURCE_SECTIONS
from goosemgmt.monitoring.setups.text import describe_piece, piece_title
from goosemgmt.monitoring.tables import COUNTS, COVARIATES, REGULATIONS
from goosemgmt.monitoring.values import Series
from goosemgmt.populations.access import Access, require_creator, role_required, visible_to
from goosemgmt.populations.defaults import regulation_name
from goosemgmt.populations.models import Population, Role

Changes = Mapping[Piece, Fields | None]


def new_population(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    require_creator(user)
    form = NewPopulationForm(**post_data(request), initial={"agency": user.agency})
    if form.is_valid():
        cleaned = form.cleaned_data
        survey = {name: cleaned[name] for name in ("agency", "timing", "closing_year", "coverage")}
        survey |= {
            "name": cleaned["survey_name"],
            "slug": services.unused_slug(cleaned["survey_name"], [], "count"),
        }
        taken = Population.objects.values_list("slug", flat=True)
        document = {
            "slug": services.unused_slug(cleaned["name"], taken, "population"),
            "name": cleaned["name"],
            "life_history": cleaned["life_history"],
            "historical": cleaned["historical"],
            "objective": {"survey": survey["slug"]}
            | {n: cleaned[n] for n in ("low", "high", "illustrative")},
            "surveys": [survey],
        }
        with showing_errors(form):
            if visible_to(user).filter(name__iexact=cleaned["name"]).exists():
                raise InputError(
                    InputMessage(_("you have a population of this name already"), column="name")
                )
            return redirect("setup", services.create_population(user, document, Edit.Via.PAGE).slug)
    context = {
        "form": form,
        "agencies": Agency.objects.all(),
        "submit": _("Set up"),
        "back": reverse("home"),
    }
    return render(
        request, "monitoring/setups/new.html", context | {"title": _("Set up a population")}
    )


@require_safe
@role_required(Role.VIEWER)
def overview(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    document, data = document_of(population), population.data.known()
    pieces, objective = pieces_of(document), document["objective"]
    context = {
        "access": access,
        "document": document,
        "life_history": labels.LIFE_HISTORIES[document["life_history"]],
        "objective": objective,
        "objective_survey": pieces[Piece("surveys", objective["survey"])],
        "path": labels.PATHS[objective["path"]],
        "surveys": [
            s
            | {
                "when": labels.SURVEY_TIMINGS[s["timing"]],
                "covers": labels.COVERAGES[s["coverage"]],
                "birds": labels.COUNTED[s["counts"]],
            }
            for s in document["surveys"]
        ],
        "hunts": [h | {"when": labels.HUNT_TIMINGS[h["timing"]]} for h in document["hunts"]],
        "covariates": [
            c
            | {
                "driven": labels.DRIVEN[c["drives"]],
                "in_hunt": pieces.get(Piece("hunts", c["hunt"])),
                "link": series_url(population.slug, Series(COVARIATES.name, c["slug"])),
            }
            for c in document["covariates"]
        ],
        "regulations": [
            r
            | {
                "name": regulation_name(r["slug"], r["name"]),
                "exceptions": [(pieces[Piece("hunts", h)], e) for h, e in r["efforts"].items()],
            }
            for r in document["regulations"]
        ],
        "past": data.filter(table=REGULATIONS.name).count(),
        "past_link": series_url(population.slug, Series(REGULATIONS.name)),
        "counted": data.filter(table=COUNTS.name).exists(),
        "counts_link": series_url(population.slug, Series(COUNTS.name, objective["survey"])),
    }
    return render(request, "monitoring/setups/overview.html", context)


@require_safe
@role_required(Role.VIEWER)
def priors_page(request: HttpRequest, access: Access) -> HttpResponse:
    rows = priors_in_force(document_of(access.population))
    return render(request, "monitoring/setups/priors.html", {"access": access, "rows": rows})


@role_required(Role.ANALYST)
def piece_page(request: HttpRequest, access: Access, section: str, key: str = "") -> HttpResponse:
    """Edit one piece; or, given a list's name and no key, add one."""
    pieces, piece = pieces_of(document_of(access.population)), Piece(section, key)
    is_new = section in LIST_SECTIONS and not key and section != "priors"
    stored, context = pieces.get(piece), dict[str, Any](removable=piece in pieces and bool(key))
    if section == "priors":
        prior = next((a for a in priors_in_force(join_pieces(pieces)) if a.key == key), None)
        if prior and not prior.own:
            stored = {"parameter": prior.parameter, "subject": prior.subject, **vars(prior.prior)}
            stored["source"], context["preset"] = "", prior
        context |= {"back": reverse("priors", args=[access.population.slug]), "is_prior": True}
    if section not in FORMS or (stored is None and not is_new):
        raise Http404
    form = FORMS[section](stored or {}, pieces, **post_data(request))

    def changes(now: Pieces) -> Changes:
        if "remove" in request.POST and context["removable"]:
            return services.removal_changes(piece, now)
        if not is_new:
            return {piece: form.piece()}
        same_namespace = ("regulations",) if section == "regulations" else SOURCE_SECTIONS
        taken = [other.key for other in now if other.section in same_namespace]
        slug = services.unused_slug(form.cleaned_data["name"], taken, section[:-1])
        return {Piece(section, slug): form.piece() | {"slug": slug}}

    adding = {
        "surveys": _("Add a survey"),
        "hunts": _("Add a hunt"),
        "covariates": _("Add a covariate"),
        "regulations": _("Add a regulation"),
    }
    context["title"] = piece_title(piece, stored) if stored else adding[section]
    return edit_page(request, access, form, [] if is_new else [piece], changes, context)


@role_required(Role.ANALYST)
def shares_page(request: HttpRequest, access: Access) -> HttpResponse:
    pieces = pieces_of(document_of(access.population))
    form = SharesForm({}, pieces, **post_data(request))
    hunts = [Piece("hunts", slug) for slug in hunts_in(pieces)]

    def changes(now: Pieces) -> Changes:
        return {
            hunt: now[hunt] | {"share": form.cleaned_data[f"share-{hunt.key}"]} for hunt in hunts
        }

    intro = _(
        "Each hunt’s agreed share of the quota, in percent. They add up to 100. With all of them"
        " empty, the quota is split as hunters are expected to take it."
    )
    context = {"title": _("Shares of the quota"), "intro": intro}
    return edit_page(request, access, form, hunts, changes, context)


def edit_page(
    request: HttpRequest,
    access: Access,
    form: PieceForm,
    watched: list[Piece],
    changes: Callable[[Pieces], Changes],
    context: dict[str, Any],
    template: str = "monitoring/setups/piece.html",
) -> HttpResponse:
    """Show a form of the set-up, or save it unless a `watched` piece has changed meanwhile.

    `changes` is called under the lock with the present pieces, and returns those to store.
    """
    population = access.population
    context = {"back": reverse("setup", args=[population.slug]), **context}
    if watched and services.needs_reason(population):
        form.fields["reason"] = reason_field(_("Reason for this change"))
    seen, conflict = request.POST.get("seen", ""), False
    if form.is_valid():
        reason = form.cleaned_data.get("reason", "")
        try:
            with services.revising(access, Edit.Via.PAGE, reason) as (edit, now):
                services.require_unchanged([now.get(piece) for piece in watched], seen)
                services.store_pieces(access, edit, changes(now))
        except ConflictError:
            conflict = True
        except InputError as rejection:
            add_errors(form, rejection)
        else:
            messages.success(request, _("The set-up was saved."))
            return redirect(context["back"])
    population.refresh_from_db()
    pieces = pieces_of(document_of(population))
    if conflict:
        context["theirs"] = [describe_piece(piece, pieces.get(piece), pieces) for piece in watched]
        context["their_edit"] = population.edits.exclude(setup_changes=[]).first()
    if conflict or not form.is_bound:
        seen = fingerprint([pieces.get(piece) for piece in watched])
    context |= {"access": access, "form": form, "seen": seen, "agencies": Agency.objects.all()}
    return render(request, template, context)
