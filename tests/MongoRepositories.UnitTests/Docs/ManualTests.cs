namespace MongoRepositories.UnitTests.Docs;

/// <summary>Keeps README.md and docs/ true: their C# is compiled, and their links lead somewhere.</summary>
public class ManualTests
{
    private static readonly string Root = Checkout.Root;

    private static readonly Lazy<string[]> CompiledFiles = new(() =>
    [
        .. Directory.GetDirectories(Path.Combine(Root, "tests"))
            .Select(project => Path.Combine(project, "Docs"))
            .Append(Path.Combine(Root, "samples"))
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
            .Select(file => Markdown.Normalize(File.ReadLines(file))),
    ]);

    private static IEnumerable<string> Pages => Directory.GetFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories)
        .Select(page => Path.GetRelativePath(Root, page).Replace('\\', '/'))
        .Append("README.md")
        .Append("CHANGELOG.md");

    // .ci/tutorial compiles and runs the tutorial's files as the page has them.
    private static IEnumerable<string> PagesWithCopiedCode => Pages.Where(page => page != "docs/tutorial.md");

    [TestCaseSource(nameof(PagesWithCopiedCode))]
    public void Every_csharp_block_is_a_run_of_lines_of_a_compiled_file(string page) => Assert.That(
        UncompiledBlocks(Read(page), CompiledFiles.Value),
        Is.Empty,
        $"The blocks at these lines of {page} are in no file of samples/ or of a test project's Docs folder. Copy them from one.");

    [TestCaseSource(nameof(Pages))]
    public void Every_relative_link_resolves(string page) => Assert.That(BrokenLinks(Read(page), page), Is.Empty);

    [Test]
    public void The_index_links_to_every_page()
    {
        var pages = Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(Path.GetFileName).Except(["index.md"]);

        Assert.That(pages, Is.SubsetOf(Read("docs/index.md").RelativeLinks));
    }

    [TestCase("var a = 1;\n\n  var b = 2;", true)]
    [TestCase("var a = 1;\nvar c = 3;", false)]
    [TestCase("a = 1;", false)]
    [TestCase("var b = 2;\nvar a = 1;", false)]
    public void Only_consecutive_whole_lines_count_as_compiled(string block, bool isCompiled)
    {
        var file = Markdown.Normalize(["{", "    var a = 1;", "    var b = 2;", "", "    var c = 3;", "}"]);

        var uncompiled = UncompiledBlocks(new Markdown($"```sh\nls\n```\n```csharp\n{block}\n```"), [file]);

        Assert.That(uncompiled, Is.EqualTo(isCompiled ? [] : new[] { 4 }));
    }

    [Test]
    public void A_missing_file_or_heading_is_a_broken_link()
    {
        var page = new Markdown("""
            # The `[Top]` page
            [a](testing.md) [b](absent.md) [c](getting-started.md#install) [d](testing.md#absent) [e](#the-top-page) [f](#absent)
            [g](https://example.org/absent) `[h](absent-in-code.md)` [i](../tests)
            """);

        Assert.That(BrokenLinks(page, "docs/new.md"), Is.EqualTo(new[] { "absent.md", "testing.md#absent", "#absent" }));
    }

    private static int[] UncompiledBlocks(Markdown page, string[] files) =>
    [
        .. page.CSharpBlocks
            .Where(block => !files.Any(file => file.Contains(Markdown.Normalize(block.Code), StringComparison.Ordinal)))
            .Select(block => block.Line),
    ];

    private static string[] BrokenLinks(Markdown page, string path) => [.. page.RelativeLinks.Where(link => !Resolves(link, page, path))];

    private static bool Resolves(string link, Markdown page, string path)
    {
        var parts = link.Split('#', 2);
        if (parts[0] == "")
        {
            return page.Anchors.Contains(parts[1]);
        }
        var target = Path.Combine(Root, Path.GetDirectoryName(path), Uri.UnescapeDataString(parts[0]));
        return Path.Exists(target) && (parts.Length == 1 || Path.GetExtension(target) != ".md" || Read(target).Anchors.Contains(parts[1]));
    }

    private static Markdown Read(string page) => new(File.ReadAllText(Path.Combine(Root, page)));
}
