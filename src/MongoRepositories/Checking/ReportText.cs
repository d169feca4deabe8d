using System.Globalization;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>Lays a report out for people to read.</summary>
internal static class ReportText
{
    private const int WidthOfIds = 60;

    public static string Of(DataReport report)
    {
        if (report.Documents == 0 && report.Findings.Count == 0)
        {
            return "No documents were found. If you expected some, check the collection's name and the query filters.";
        }

        List<string> lines = [$"{Counted(report.Documents, "document")} checked, {Counted(report.Findings.Count, "finding")}."];
        foreach (var kind in report.Findings.GroupBy(finding => finding.Kind))
        {
            lines.AddRange(["", Heading(kind.Key)]);
            foreach (var sameAdvice in kind.GroupBy(finding => finding.Advice))
            {
                lines.AddRange(sameAdvice.Select(finding => "  " + Where(finding)));
                lines.AddRange(Sentences(sameAdvice.Key).Select(sentence => "      " + sentence));
            }
        }

        return string.Join(Environment.NewLine, lines);
    }

    public static string Of(DataFinding finding) => $"{Heading(finding.Kind)}: {Where(finding)}. {finding.Advice}";

    private static string Heading(DataFindingKind kind) => kind switch
    {
        DataFindingKind.Unreadable => "Does not load",
        DataFindingKind.OtherForm => "Stored in another form",
        DataFindingKind.Unknown => "Unknown to the class",
        DataFindingKind.DanglingReference => "Refers to nothing",
        _ => kind.ToString(),
    };

    private static string Where(DataFinding finding)
    {
        var path = finding.Path.Length == 0 ? "(whole document)" : finding.Path;
        return $"{path} in {Counted(finding.Count, "document")}{Samples(finding)}";
    }

    private static string Samples(DataFinding finding)
    {
        var ids = finding.SampleIds.Select(Transcoder.DescribeId).ToList();
        while (ids.Count > 1 && ids.Sum(id => id.Length) > WidthOfIds)
        {
            ids.RemoveAt(ids.Count - 1);
        }

        var more = finding.Count > ids.Count ? ", ..." : "";
        return ids.Count == 0 ? "" : $" (_id {string.Join(", ", ids)}{more})";
    }

    private static string[] Sentences(string advice) => advice.Replace(". ", ".\n", StringComparison.Ordinal).Split('\n');

    private static string Counted(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
