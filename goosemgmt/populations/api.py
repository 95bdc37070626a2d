from rest_framework import serializers, viewsets

from goosemgmt.populations.models import Hunt, Objective, Population, Regulation, Survey


class SurveySerializer(serializers.ModelSerializer[Survey]):
    class Meta:
        model = Survey
        fields = [
            "slug",
            "name",
            "agency",
            "timing",
            "coverage",
            "counts",
            "closing_year",
            "method_changes",
            "regions",
        ]


class HuntSerializer(serializers.ModelSerializer[Hunt]):
    class Meta:
        model = Hunt
        fields = ["slug", "name", "agency", "timing", "first_season", "proposed", "share"]


class ObjectiveSerializer(serializers.ModelSerializer[Objective]):
    survey = serializers.CharField(source="survey.slug")

    class Meta:
        model = Objective
        fields = [
            "survey",
            "low",
            "high",
            "by_season",
            "path",
            "floor",
            "risk",
            "max_quota_change",
            "illustrative",
        ]


class RegulationSerializer(serializers.ModelSerializer[Regulation]):
    efforts = serializers.SerializerMethodField()

    class Meta:
        model = Regulation
        fields = [
            "slug",
            "name",
            "description",
            "autumn_effort",
            "spring_effort",
            "efforts",
            "uncertainty",
            "opens_new_hunts",
            "candidate",
        ]

    def get_efforts(self, regulation: Regulation) -> dict[str, float]:
        return {exception.hunt.slug: exception.effort for exception in regulation.efforts.all()}


class PopulationSerializer(serializers.ModelSerializer[Population]):
    objective = ObjectiveSerializer()
    surveys = SurveySerializer(many=True)
    hunts = HuntSerializer(many=True)
    regulations = RegulationSerializer(many=True)

    class Meta:
        model = Population
        fields = [
            "slug",
            "name",
            "description",
            "life_history",
            "historical",
            "objective",
            "surveys",
            "hunts",
            "regulations",
        ]


class PopulationViewSet(viewsets.ReadOnlyModelViewSet[Population]):
    queryset = Population.objects.select_related("objective__survey").prefetch_related(
        "surveys", "hunts", "regulations__efforts__hunt"
    )
    serializer_class = PopulationSerializer
    lookup_field = "slug"
    lookup_value_regex = r"[-\w]+"
