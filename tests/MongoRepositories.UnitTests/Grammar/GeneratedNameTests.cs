using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

public class GeneratedNameTests
{
    private static readonly string[] TextPaths =
        ["Lastname", "Organization", "OrderNumber", "Android", "TermsAndConditions", "URL", "AddressZip", "Address.ZipCode", "Notes"];

    private static readonly (string Word, string Keyword, string[] Parameters)[] Comparisons =
    [
        ("", "Equal", ["string"]), ("Not", "NotEqual", ["string"]), ("IsNotIn", "NotIn", ["string[]"]), ("NotNull", "NotNull", []),
        ("Between", "Between", ["string", "string"]), ("LikeIgnoreCase", "Like/i", ["string"]), ("IgnoreCaseIn", "In/i", ["string[]"]),
    ];

    private static readonly string[] Fragments =
        ["By", "And", "Or", "OrderBy", "Order", "_", "Top", "First", "7", "All", "Distinct", "Async", "Desc", "Is", "Near", "é", "\ud800"];

    [Test]
    public void A_generated_name_parses_back_to_its_tree()
    {
        var (random, model) = (new Random(1), FakeModel.People);
        for (var run = 0; run < 1000; run++)
        {
            var (name, parameters, tree) = Generate(random);

            Assert.That(model.Tree($"{name}({parameters})"), Is.EqualTo(tree), name);
        }
    }

    [Test]
    public void A_mutated_name_parses_or_gives_a_problem_within_the_name()
    {
        var (random, model, accepted) = (new Random(2), FakeModel.People, 0);
        for (var run = 0; run < 1000; run++)
        {
            var (name, parameters, _) = Generate(random);
            name = run % 4 == 0 ? Pick(random, ["", "Find"]) + string.Concat(random.GetItems(Fragments, random.Next(6))) : name;
            var at = random.Next(name.Length + 1);
            name = name.Remove(at, random.Next(Math.Min(5, name.Length - at + 1))).Insert(at, Pick(random, ["", Pick(random, Fragments)]));
            var result = Pick(random, ["List<Person>", "List<string>", "long"]);

            var (method, problems) = model.Analyze($"{result} {name}({parameters})", view => view with { HasUpdate = run % 7 == 0 });

            Assert.That(method is null, Is.EqualTo(problems.Count > 0), name);
            Assert.That(problems.All(p => p.Span is { Start: >= 0, Length: >= 0 } && p.Span.Start + p.Span.Length <= name.Length), name);
            accepted += method is null ? 0 : 1;
        }

        Assert.That(accepted, Is.InRange(1, 999));
    }

    [Test]
    public void Every_reading_can_be_written_among_clashing_properties()
    {
        string[] clashing = ["A", "B", "AB", "ANot", "AIs", "AAndB", "AOrB", "A_B", "BossA", "Boss_A", "AAsync", "ANotAndB", "_B_A"];
        var random = new Random(3);
        for (var run = 0; run < 500; run++)
        {
            var members = random.GetItems(clashing, 7).Distinct().ToArray();
            var model = FakeModel.With($"int {string.Join(' ', members)}, Person Boss");
            var (first, second) = (Pick(random, ["", "Boss."]) + Pick(random, members), Pick(random, members));

            var name = $"FindBy{first.Replace(".", "__")}__Not__And__{second}__Is(int, int)";

            Assert.That(model.Tree(name), Is.EqualTo($"{first} NotEqual & {second} Equal"), $"{name} on {string.Join(' ', members)}");
        }
    }

    [TestCase("Person A AA AAA", "A", "")]
    [TestCase("Person A AA AAA", "A", "Z")]
    [TestCase("int A AAndA AAndAAndA", "AAnd", "A")]
    [TestCase("int A AAsc AAscA", "AAsc", "")]
    public void A_long_ambiguous_name_stops_at_the_limit(string members, string piece, string end)
    {
        var model = FakeModel.With(members);
        var body = (piece == "AAsc" ? "OrderBy" : "") + string.Concat(Enumerable.Repeat(piece, 480 / piece.Length));

        var problem = model.Refuse($"FindBy{body}{end}()");

        Assert.That(problem.Kind, Is.EqualTo(ProblemKind.TooComplex));
        Assert.That(model.Lookups, Is.LessThan(2 * StepBudget.MaxSteps));
    }

    [Test]
    public void Dead_ends_are_explored_once()
    {
        var model = FakeModel.With("int A AAndA");

        var problem = model.Refuse($"FindBy{string.Concat(Enumerable.Repeat("AAnd", 100))}Zebra()");

        Assert.That(problem.Kind, Is.EqualTo(ProblemKind.UnknownProperty));
        Assert.That(model.Lookups, Is.LessThan(1000));
    }

    [Test]
    public void A_name_may_be_as_long_and_deep_as_the_limit()
    {
        var model = FakeModel.With("Person A");
        var name = "FindBy".PadRight(StepBudget.MaxNameLength, 'A');

        Assert.That(model.Accept(name + "(Person)").Branches[0][0].Path, Has.Count.EqualTo(StepBudget.MaxNameLength - 6));
        Assert.That(model.Refuse(name + "A(Person)").Message, Does.Contain("longer than 512"));
    }

    private static T Pick<T>(Random random, T[] items) => items[random.Next(items.Length)];

    private static (string Name, string Parameters, string Tree) Generate(Random random)
    {
        var (name, tree, parameters) = (Pick(random, ["FindBy", "GetTop3PeopleBy", "StreamAllBy"]), "", new List<string>());
        string Gap() => Pick(random, ["", "", "_"]);
        for (int i = 0, count = random.Next(1, 5); i < count; i++)
        {
            var (connective, symbol) = i == 0 ? ("", "") : Pick(random, [("And", " & "), ("Or", " | ")]);
            var path = Pick(random, ["", "", "Boss.", "Friends.Boss."]) + Pick(random, TextPaths);
            var comparison = Pick(random, Comparisons);
            name += connective + Gap() + path.Replace(".", Gap()) + (comparison.Word.Length > 0 ? Gap() : "") + comparison.Word;
            tree += $"{symbol}{path} {comparison.Keyword}";
            parameters.AddRange(comparison.Parameters);
        }

        for (int i = 0, count = random.Next(3); i < count; i++)
        {
            var (path, (direction, sign)) = (Pick(random, TextPaths), Pick(random, [("Asc", '+'), ("Desc", '-')]));
            name += (i == 0 ? "OrderBy" : "") + path.Replace(".", Gap()) + direction;
            tree += $" ^ {path}{sign}";
        }

        return (name + Pick(random, ["", "Async"]), string.Join(", ", parameters), tree);
    }
}
