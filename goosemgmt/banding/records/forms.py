from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from goosemgmt.banding.records.formats.mark import MarkMetadata
from goosemgmt.banding.records.selection import RULE_COLUMNS, Selection
from goosemgmt.banding.records.services import BandFilePreview
from goosemgmt.banding.records.text import GROUP_AGES, code_name
from goosemgmt.core.figures import exact
from goosemgmt.core.spreadsheets.sheet import MAX_BAND_FILE_BYTES
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.forms import file_field, reason_field
from goosemgmt.monitoring.setups.fields import SeasonField
from goosemgmt.monitoring.setups.forms.banding import CORRECTION, BandingForm


class BandUploadForm(forms.Form):
    file = file_field(".csv,.tsv,.tab,.mer,.txt,.inp,.xlsx,.xls,.ods", MAX_BAND_FILE_BYTES)


class BandConfirmForm(forms.Form):
    """Confirms an import, and asks for whatever the file leaves open."""

    def __init__(self, preview: BandFilePreview, **binding: Any) -> None:
        super().__init__(**binding)
        self.groups = len(preview.summary.groups)
        if preview.file.kind == "histories":
            self._add_mark_fields(preview)
        elif preview.overlaps:
            self.fields["mode"] = forms.ChoiceField(
                label=_("Stored records of the same species and years"),
                choices={
                    "replace": _("Replace them: this is a newer export"),
                    "add": _("Keep them too: these are other birds"),
                },
            )
        self.fields["reason"] = reason_field(_("Reason for this import"), required=False)

    def _add_mark_fields(self, preview: BandFilePreview) -> None:
        metadata = preview.metadata
        self.fields["site"] = forms.CharField(
            label=_("Name of the study"),
            max_length=200,
            initial=metadata.site,
            help_text=_("It replaces an earlier MARK file of the same name."),
        )
        self.fields["first_year"] = SeasonField(
            label=_("Year of the first banding"), initial=metadata.first_year
        )
        for index, (name, birds) in enumerate(preview.summary.groups):
            label = gettext("Age at banding of group %(group)s (%(birds)s birds)")
            self.fields[f"group{index}"] = forms.ChoiceField(
                label=label % {"group": name or index + 1, "birds": exact(birds)},
                choices={"": _("Choose"), **GROUP_AGES},
                initial=metadata.ages[index],
            )

    def arguments(self) -> dict[str, Any]:
        """Return the answers as keyword arguments for `services.confirm`."""
        data = self.cleaned_data
        arguments = {"reason": data["reason"], "replaces": data.get("mode") != "add"}
        if "site" in data:
            ages = [data[f"group{index}"] for index in range(self.groups)]
            arguments["metadata"] = MarkMetadata(
                site=tidy(data["site"]), first_year=data["first_year"], ages=ages
            )
        return arguments


class BandingSettingsForm(BandingForm):
    """The banding settings, with each list of codes as tick boxes."""

    def offer_codes(self, selection: Selection | None) -> None:
        """In each list, offer the codes that the records hold, and any that are chosen already."""
        for name, column in RULE_COLUMNS.items():
            counts = selection.codes[column] if selection else {}
            names = selection.names if selection else {}
            self.fields[name] = forms.TypedMultipleChoiceField(
                label=self.fields[name].label,
                help_text=self.fields[name].help_text,
                choices=[
                    (code, f"{code_name(column, code, names)} · {exact(counts.get(code, 0))}")
                    for code in sorted({*counts, *self.stored[name]})
                ],
                coerce=int,
                required=name == "how_obtained",
                widget=forms.CheckboxSelectMultiple,
            )

    def parts(self) -> dict[str, list[forms.BoundField]]:
        """Return the fields, grouped by the section of the page in which they appear."""
        names = list(self.declared_fields)
        cuts = [names.index(name) for name in ("how_obtained", "reporting", "periods", "in_advice")]
        titles = ("birds", "encounters", "reporting", "models", "advice")
        parts = {
            title: names[start:end]
            for title, start, end in zip(titles, [0, *cuts], [*cuts, None], strict=True)
        }
        parts["harvest"] = [CORRECTION + slug for slug in self.hunts]
        return {title: [self[name] for name in part] for title, part in parts.items()}
