using Microsoft.CodeAnalysis;
using MongoRepositories.IntegrationTests.Derived.Cases;

namespace MongoRepositories.Analyzers.Tests.Parity;

public class ParityTests
{
    [Test]
    public void The_analyzer_and_registration_agree_on_every_reference_case()
    {
        var verdicts = Verdicts.Of(Code.Person, nameof(Person), [.. ReferenceCase.All.Select(one => $"{one};")]);

        Assert.That(verdicts.Where(verdict => !verdict.Agrees), Is.Empty);
        Assert.That(verdicts.Select(verdict => verdict.IsRefused), Is.EqualTo(ReferenceCase.All.Select(one => one.Error is not null)));

        // A base class in another project could have a method of this name. Every other wrong case stops the build.
        Assert.That(
            verdicts.Where(verdict => verdict.IsRefused && verdict.Diagnostics.All(one => one.Severity != DiagnosticSeverity.Error))
                .Select(verdict => verdict.Method),
            Is.EqualTo(new[] { "List<Person> FetchByLastname(string p0);" }));
    }

    [Test]
    public void The_analyzer_and_registration_agree_on_unusual_models_and_signatures()
    {
        const string Model = """
            public interface IShape { int Sides { get; } }
            public record Square(int Sides) : IShape;
            public record struct Size(int Width, int Height);
            public class Labels : List<string>;
            public record Summary(string Id, string Name, string Parent_Name, [Field("z")] int Level) { public string Loud => Name + "!"; }
            public record Stale(string Nmae);
            public interface IView { string Name { get; } int ShapeSides { get; } string Loud => Name + "!"; }
            public interface IStaleView { string Title { get; } }
            public record Node([Id] string Key, string Name, IShape Shape, Size? Size, Labels Labels, List<List<int>> Grid)
            {
                public Node Parent { get; init; }
                public (int X, int Y) Corner { get; init; }
                public System.Collections.Immutable.ImmutableArray<string> Aliases { get; init; }
                public DateOnly? Due { get; init; }
                [BsonRepresentation(BsonType.ObjectId)] public List<string> Links { get; init; }
                [BsonRepresentation(BsonType.ObjectId)] public string Origin { get; init; }
                [BsonElement("z")] internal int Depth { get; init; }
                [BsonIgnore] public int Ignored { get; init; }
                public static int Shared { get; set; }
            }
            public record Leaf() : Node("", "", null, null, null, null);
            """;
        string[] valid =
        [
            "List<T> FindByName<T>(string name);", "T FindFirstByName<T>(string name) where T : Node;",
            "List<Node> FindByNameIn<T>(T names) where T : IEnumerable<string>;", "List<Summary> FindByName(string? name);",
            "Task<Leaf?> FindByKeyAsync(string key);", "Node FindByIdIn(params string[] ids);", "Node FindByShapeSides(int sides);",
            "Node FindByShape(Square shape);", "Node FindBySizeWidthLessThan(in long width);", "Node FindBySize(Size size);",
            "Node FindByLabelsContaining(string label);", "Node FindByGrid(List<int> row);", "Node FindByParentParentId(string id);",
            "Node FindByCorner((int, int) corner);", "Node FindByAliasesIsEmpty();", "Node FindByDueBefore(DateOnly day);",
            "Node FindByLinksIn(string[] links);", "Node FindByOrigin(string origin);", "Node FindByDepth(int? depth);",
            "List<Size?> FindSizeByName(string name);", "List<string> FindDistinctLinksBy();", "List<Node> FindAllOrderByDueDesc();",
            "bool ExistsById(string id);", "int Count();", "IView FindByName(string name);", "BsonDocument FindByName(string name);",
        ];
        string[] invalid =
        [
            "List<Node> FindByName<T>(T name);", "Node FindByDueBefore(DateTime day);", "Node FindByIgnored(int ignored);",
            "Node FindByShared(int shared);", "Node FindByName(dynamic name);", "Node FindByName(char[] name);", "Node FindById(Guid id);",
            "Node Save(Leaf leaf);", "Stale[] FindByName(string name);", "Task<IStaleView> FindByName(string name);",
            "[Query(\"{ Name: ?0.Length }\")] Node Some(int[] all);",
        ];

        var verdicts = Verdicts.Of(Model, "Node", [.. valid, .. invalid]);

        Assert.That(string.Join("\n", verdicts.Where(verdict => !verdict.Agrees)), Is.Empty);
        Assert.That(verdicts.Where(verdict => verdict.IsRefused).Select(verdict => verdict.Method), Is.EqualTo(invalid));
    }

    [TestCase(1)]
    [TestCase(2)]
    public void The_analyzer_and_registration_agree_on_generated_interfaces(int seed)
    {
        var generator = new MethodGenerator(seed);

        var verdicts = Verdicts.Of(MethodGenerator.Model, "Order", [.. Enumerable.Range(0, 1000).Select(_ => generator.Next())]);

        Assert.That(string.Join("\n", verdicts.Where(verdict => !verdict.Agrees)), Is.Empty);
        Assert.That(verdicts.Count(verdict => verdict.IsRefused), Is.InRange(250, 750), "Both outcomes must be well tried.");
    }
}
