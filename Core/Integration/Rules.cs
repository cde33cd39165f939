using AbemCluster.Geometry;

namespace AbemCluster.Integration;

/// <summary>The rules for each dimension of simplex, cheapest first.</summary>
internal static class Rules
{
    public const int MostPoints = 256,
        MostOfADimension = 16;

    private static readonly Rule[][] ByDimension =
    [
        [new(0, int.MaxValue / 2, [(Point3.Axis(0), 1)])],
        [.. new[] { 1, 2, 3, 4, 5, 6, 7, 9, 12, 16 }.Select(GaussSegment)],
        [
            .. SymmetricTriangleRules()
                .Concat(new[] { 2, 10, 13, 16 }.Select(CollapsedTriangle))
                .OrderBy(rule => rule.Degree),
        ],
    ];

    public static Rule[] Of(int dimension) => ByDimension[dimension];

    /// <summary>The cheapest rule of at least this degree.</summary>
    public static Rule OfDegree(int dimension, int degree) => Of(dimension)[IndexOfDegree(dimension, degree)];

    public static int IndexOfDegree(int dimension, int degree)
    {
        int index = 0;
        while (Of(dimension)[index].Degree < degree)
        {
            index++;
        }

        return index;
    }

    /// <summary>A rule of any degree. On a segment, several panels stand in for a high degree.</summary>
    public static Rule OfAnyDegree(int dimension, int degree) =>
        degree <= Of(dimension)[^1].Degree ? OfDegree(dimension, degree) : Gauss(dimension, (degree / 2) + 1);

    /// <summary>A rule of any size, with about <paramref name="count"/> points each way.</summary>
    public static Rule Gauss(int dimension, int count)
    {
        if (dimension == 2)
        {
            return CollapsedTriangle(count);
        }

        var (panel, panels) = (Of(1)[^1], (count / 8) + 1);
        return new(
            1,
            panel.Degree,
            [
                .. from number in Enumerable.Range(0, panels)
                from point in panel.Points
                let t = (number + point.Node.Y) / panels
                select (new Point3(1 - t, t, 0), point.Weight / panels),
            ]
        );
    }

    /// <summary>
    /// A square's Gauss rule with one side collapsed to a corner: count^2 points, degree 2 count - 1.
    /// </summary>
    public static Rule CollapsedTriangle(int count) =>
        new(
            2,
            (2 * count) - 1,
            [
                .. from outer in GaussJacobi.Rule(count, beta: 1)
                from inner in GaussJacobi.Rule(count)
                select (
                    new Point3(1 - outer.Node, outer.Node * (1 - inner.Node), outer.Node * inner.Node),
                    2 * outer.Weight * inner.Weight
                ),
            ]
        );

    private static Rule GaussSegment(int count) =>
        new(
            1,
            (2 * count) - 1,
            [.. GaussJacobi.Rule(count).Select(point => (new Point3(1 - point.Node, point.Node, 0), point.Weight))]
        );

    /// <summary>The fully symmetric rules of Dunavant (1985) that have positive weights and inner nodes.</summary>
    private static Rule[] SymmetricTriangleRules() =>
        [
            new(2, 1, [Centre(1)]),
            new(2, 2, Three(1.0 / 3, 1.0 / 6)),
            new(2, 4, [.. Three(0.223381589678011, 0.445948490915965), .. Three(0.109951743655322, 0.091576213509771)]),
            new(
                2,
                5,
                [
                    Centre(0.225),
                    .. Three(0.132394152788506, 0.470142064105115),
                    .. Three(0.125939180544827, 0.101286507323456),
                ]
            ),
            new(
                2,
                6,
                [
                    .. Three(0.116786275726379, 0.249286745170910),
                    .. Three(0.050844906370207, 0.063089014491502),
                    .. Six(0.082851075618374, 0.053145049844817, 0.310352451033784),
                ]
            ),
            new(
                2,
                8,
                [
                    Centre(0.144315607677787),
                    .. Three(0.095091634267285, 0.459292588292723),
                    .. Three(0.103217370534718, 0.170569307751760),
                    .. Three(0.032458497623198, 0.050547228317031),
                    .. Six(0.027230314174435, 0.008394777409958, 0.263112829634638),
                ]
            ),
            new(
                2,
                10,
                [
                    Centre(0.090817990382754),
                    .. Three(0.036725957756467, 0.485577633383657),
                    .. Three(0.045321059435528, 0.109481575485037),
                    .. Six(0.072757916845420, 0.141707219414880, 0.307939838764121),
                    .. Six(0.028327242531057, 0.025003534762686, 0.246672560639903),
                    .. Six(0.009421666963733, 0.009540815400299, 0.066803251012200),
                ]
            ),
            new(
                2,
                12,
                [
                    .. Three(0.025731066440455, 0.488217389773805),
                    .. Three(0.043692544538038, 0.439724392294460),
                    .. Three(0.062858224217885, 0.271210385012116),
                    .. Three(0.034796112930709, 0.127576145541586),
                    .. Three(0.006166261051559, 0.021317350453210),
                    .. Six(0.040371557766381, 0.115343494534698, 0.275713269685514),
                    .. Six(0.022356773202303, 0.022838332222257, 0.281325580989940),
                    .. Six(0.017316231108659, 0.025734050548330, 0.116251915907597),
                ]
            ),
            new(
                2,
                14,
                [
                    .. Three(0.021883581369429, 0.488963910362179),
                    .. Three(0.032788353544125, 0.417644719340454),
                    .. Three(0.051774104507292, 0.273477528308839),
                    .. Three(0.042162588736993, 0.177205532412543),
                    .. Three(0.014433699669777, 0.061799883090873),
                    .. Three(0.004923403602400, 0.019390961248701),
                    .. Six(0.024665753212564, 0.057124757403648, 0.172266687821356),
                    .. Six(0.038571510787061, 0.092916249356972, 0.336861459796345),
                    .. Six(0.014436308113534, 0.014646950055654, 0.298372882136258),
                    .. Six(0.005010228838501, 0.001268330932872, 0.118974497696957),
                ]
            ),
            new(
                2,
                17,
                [
                    Centre(0.033437199290803),
                    .. Three(0.005093415440507, 0.497170540556774),
                    .. Three(0.014670864527638, 0.482176322624625),
                    .. Three(0.024350878353672, 0.450239969020782),
                    .. Three(0.031107550868969, 0.400266239377397),
                    .. Three(0.031257111218620, 0.252141267970953),
                    .. Three(0.024815654339665, 0.162047004658461),
                    .. Three(0.014056073070557, 0.075875882260746),
                    .. Three(0.003194676173779, 0.015654726967822),
                    .. Six(0.008119655318993, 0.010186928826919, 0.334319867363658),
                    .. Six(0.026805742283163, 0.135440871671036, 0.292221537796944),
                    .. Six(0.018459993210822, 0.054423924290583, 0.319574885423190),
                    .. Six(0.008476868534328, 0.012868560833637, 0.190704224192292),
                    .. Six(0.018292796770025, 0.067165782413524, 0.180483211648746),
                    .. Six(0.006665632004165, 0.014663182224828, 0.080711313679564),
                ]
            ),
        ];

    private static (Point3, double) Centre(double weight) => (new(1.0 / 3, 1.0 / 3, 1.0 / 3), weight);

    private static (Point3, double)[] Three(double weight, double a) => Rotations(weight, a, a);

    private static (Point3, double)[] Six(double weight, double a, double b) =>
        [.. Rotations(weight, a, b), .. Rotations(weight, b, a)];

    private static (Point3, double)[] Rotations(double weight, double a, double b) =>
        [(new(a, b, 1 - a - b), weight), (new(1 - a - b, a, b), weight), (new(b, 1 - a - b, a), weight)];
}
