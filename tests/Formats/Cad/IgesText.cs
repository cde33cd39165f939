using System.Text;

namespace AbemCluster.Tests.Formats.Cad;

internal static class IgesText
{
    /// <summary>
    /// A hemisphere of radius 1 on a cylinder of length 2 with a flat end, as three loose surfaces of revolution about
    /// the x axis. The cylinder ends short of the flat end by a gap.
    /// </summary>
    public static string Bullet(string unit, double gap = 0)
    {
        const string Turn = "0.,6.283185307179586";
        string[] entities =
        [
            "110,0.,0.,0.,1.,0.,0.",
            "100,0.,0.,0.,1.,0.,0.,1.",
            $"110,0.,1.,0.,{gap - 2:F9},1.,0.",
            "110,-2.,1.,0.,-2.,0.,0.",
            $"120,1,3,{Turn}",
            $"120,1,5,{Turn}",
            $"120,1,7,{Turn}",
        ];
        string[] global =
        [
            "1H,,1H;,9Hone, two;,10Hbullet.igs,4Htest,4Htest,32,308,15,308,15,4Htest,",
            $"1.,{unit},1,0.01,15H20260101.000000,1.E-7,3.,,,11,0;",
        ];
        string[] directory =
        [
            .. entities.SelectMany<string, string>((entity, index) =>
                [
                    $"{entity[..3],8}{index + 1,8}{0,8}{0,8}{0,8}{0,8}{0,8}{0,8}{(index < 4 ? "0001" : "0000")}0000",
                    $"{entity[..3],8}{0,8}{0,8}{1,8}{0,8}",
                ]
            ),
        ];
        var text = new StringBuilder();
        Section('S', [""]);
        Section('G', global);
        Section('D', directory);
        Section('P', [.. entities.Select((entity, index) => $"{entity + ";",-64}{(2 * index) + 1,8}")]);
        Section('T', [$"S{1,7}G{global.Length,7}D{directory.Length,7}P{entities.Length,7}"]);
        return text.ToString();

        void Section(char letter, string[] lines) =>
            text.AppendJoin("", lines.Select((line, index) => $"{line,-72}{letter}{index + 1,7}\n"));
    }
}
