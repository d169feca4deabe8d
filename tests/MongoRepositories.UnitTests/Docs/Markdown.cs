using System.Text.RegularExpressions;

namespace MongoRepositories.UnitTests.Docs;

/// <summary>As much of Markdown as the checks of the manual need.</summary>
internal sealed partial class Markdown
{
    private readonly List<string> _prose = [];

    public Markdown(string text)
    {
        List<string> fenced = null;
        foreach (var (index, line) in text.Split('\n').Select(line => line.Trim()).Index())
        {
            if (!line.StartsWith("```", StringComparison.Ordinal))
            {
                (fenced ?? _prose).Add(line);
            }
            else if (fenced is not null)
            {
                fenced = null;
            }
            else
            {
                fenced = [];
                if (line[3..].Trim().ToLowerInvariant() is "csharp" or "cs" or "c#")
                {
                    CSharpBlocks.Add((index + 1, fenced));
                }
            }
        }
    }

    public List<(int Line, List<string> Code)> CSharpBlocks { get; } = [];

    /// <summary>The targets of links that have no scheme, outside code.</summary>
    public IEnumerable<string> RelativeLinks => Link().Matches(string.Join('\n', _prose.Select(line => InlineCode().Replace(line, ""))))
        .Select(link => link.Groups["target"].Value)
        .Where(target => !target.Contains(':', StringComparison.Ordinal));

    /// <summary>The headings, spelled as GitHub does in a link.</summary>
    public IEnumerable<string> Anchors => _prose.Where(line => line.StartsWith('#'))
        .Select(heading => Punctuation().Replace(heading.TrimStart('#').Trim().ToLowerInvariant(), "").Replace(' ', '-'));

    /// <summary>The lines without indentation and blank lines, in a form in which a run of whole lines is a substring.</summary>
    public static string Normalize(IEnumerable<string> lines) =>
        $"\n{string.Join('\n', lines.Select(line => line.Trim()).Where(line => line.Length > 0))}\n";

    [GeneratedRegex(@"\]\((?<target>[^)\s]+)[^)]*\)|^\[[^\]]+\]:\s+(?<target>\S+)", RegexOptions.Multiline)]
    private static partial Regex Link();

    [GeneratedRegex("`[^`]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
