namespace MongoRepositories.Analyzers.Tests.Parity;

/// <summary>Makes methods that are mostly well formed, with a chance of a mistake in each part.</summary>
internal sealed class MethodGenerator(int seed)
{
    public const string Model = """
        public enum Stage { New, Done }
        public record Owner(string Id, string Name, GeoPoint Home);
        public record Line(string Sku, decimal Price, [Field("n")] int Count);
        public abstract class Entity<T> { public T Id { get; private set; } public virtual DateTime CreatedAt { get; set; } }
        public class Order : Entity<string>
        {
            private readonly List<Line> _lines = [];
            public int number;
            [Field("pin")] private int Secret { get; set; }
            public override DateTime CreatedAt { get; set; }
            public string Title { get; init; }
            public long? Total { get; set; }
            public bool? Paid { get; set; }
            public bool CheckedIn { get; set; }
            public Stage Stage { get; set; }
            public Guid Key { get; set; }
            public ObjectId Batch { get; set; }
            public TimeSpan Wait { get; set; }
            public Uri Link { get; set; }
            public byte[] Photo { get; set; }
            public string[] Tags { get; set; }
            public double[] Pair { get; set; }
            public HashSet<Stage> History { get; set; }
            public IReadOnlyList<Line> Lines => _lines;
            public Line Top { get; set; }
            public Dictionary<string, int> Scores { get; set; }
            public GeoPoint Place { get; set; }
            public object Extra { get; set; }
            public BsonDocument Raw { get; set; }
            [DBRef] public Owner Owner { get; set; }
            [DocumentReference] public List<Owner> Watchers { get; set; }
            [Transient] public string Draft { get; set; }
            public string Computed => Title + "!";
        }
        """;

    private static readonly (string Path, string Type)[] Paths =
    [
        ("Id", "string"), ("CreatedAt", "DateTime"), ("Number", "int"), ("Secret", "int"), ("Title", "string"), ("Total", "long"),
        ("Paid", "bool"), ("CheckedIn", "bool"), ("Stage", "Stage"), ("Key", "Guid"), ("Batch", "ObjectId"), ("Wait", "TimeSpan"),
        ("Link", "Uri"), ("Photo", "byte[]"), ("Tags", "string"), ("Pair", "double"), ("History", "Stage"), ("Lines", "Line"),
        ("LinesSku", "string"), ("Lines_Price", "decimal"), ("Top", "Line"), ("TopCount", "int"), ("Scores", "Dictionary<string, int>"),
        ("Place", "GeoPoint"), ("Extra", "object"), ("Raw", "BsonDocument"), ("Owner", "Owner"), ("Owner", "string"),
        ("OwnerName", "string"), ("OwnerHome", "GeoPoint"), ("WatchersId", "string"), ("Draft", "string"), ("Computed", "string"),
    ];

    private static readonly string[] Keywords =
    [
        ":T", ":T", ":T", ":T", "Not:T", "GreaterThan:T", "Before:T", "Between:T,T", "Between:Interval<T>", "In:T[]", "NotIn:List<T>",
        "IsNull:", "NotNull:", "True:", "Exists:", "Exists:bool", "IsEmpty:", "Containing:T", "StartingWith:string", "IgnoreCase:T",
        "Regex:System.Text.RegularExpressions.Regex", "Near:GeoPoint,Distance", "Within:GeoCircle",
    ];

    private static readonly string[] Heads =
    [
        "Find:List<Order>:", "Find:Order:", "Get:Task<Order[]>:CancellationToken", "FindTop3:IEnumerable<Order>:Sort",
        "Find:Page<Order>:PageRequest", "Stream:IAsyncEnumerable<Order>:", "FindTop5:Window<Order>:ScrollPosition", "Count:long:",
        "Exists:ValueTask<bool>:", "Delete:void:", "Remove:List<Order>:", "FindDistinctTitle:List<string>:", "FindTotal:List<long?>:",
        "FindDistinctTags:Window<string>:ScrollPosition,Limit", "Find:List<GeoResult<Order>>:",
    ];

    private static readonly (string Path, string Type)[] Fields =
    [
        ("Title", "string"), ("total", "long"), ("Lines.Sku", "string"), ("Top.n", "int"), ("Tags", "string"), ("Stage", "Stage"),
        ("Scores.any", "int"), ("Batch", "ObjectId"), ("createdAt", "DateTime"), ("unmapped", "bool"),
    ];

    private static readonly string[] Attributes =
    [
        "Query(\"{ PATH: ?0 }\")", "Query(\"{ PATH: { $ne: ?p0 } }\", Sort = \"{ Title: 1 }\")", "Query(\"{ PATH: ?0 }\", Count = true)",
        "Query(\"{ PATH: ?1 }\")", "Query(\"{ PATH: ?0\")", "Query(\"{ PATH: ?0.Length }\")", "Query(\"{ ?0: 1 }\")",
        "Query(\"{ PATH: { $in: ?0 } }\")", "Query(\"{ PATH: { $in: [?0] } }\")", "Query(\"{ PATH: '?0' }\")",
        "Query(\"{}\"), Update(\"{ $set: { PATH: ?0 } }\")", "Update(\"{ PATH: ?0 }\")", "Aggregation(\"{ $match: { PATH: ?0 } }\")",
    ];

    private readonly Random _random = new(seed);

    public string Next() => Chance(15) ? Declared() : Derived();

    private string Derived()
    {
        var head = Pick(Heads).Split(':');
        List<string> parameters = [];
        var conditions = Enumerable.Range(0, Chance(30) ? 2 : 1).Select(_ => Condition(parameters)).ToList();
        var order = Chance(20) ? $"OrderBy{Slip(Pick(Paths).Path)}{Pick(["", "Desc"])}" : "";
        var name = $"{head[0]}By{string.Join(Pick(["And", "Or"]), conditions)}{order}{Pick(["", "", "Async"])}";
        parameters.AddRange(head[2].Split(',', StringSplitOptions.RemoveEmptyEntries));
        parameters.AddRange(Chance(5) ? [Pick(["int", "Sort", "Limit", "PageRequest"])] : []);
        var result = Chance(5) ? Pick(["int", "string", "Task", "Slice<Order>", "Queue<Order>"]) : head[1];
        var list = string.Join(", ", parameters.Select((type, index) => $"{type} p{index}"));
        return Chance(10) ? $"[Derive(\"{name}\")] {result} Some({list});" : $"{result} {name}({list});";
    }

    private string Condition(List<string> parameters)
    {
        var (path, type) = Pick(Paths);
        var keyword = Pick(Keywords).Split(':');
        var argument = Chance(7) ? Pick(Paths).Type : type;
        parameters.AddRange(keyword[1].Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Where(_ => !Chance(3))
            .Select(form => form.Contains("Text") ? form : form.Replace("T", argument)));
        return Slip(path + keyword[0]);
    }

    private string Declared()
    {
        var (path, type) = Pick(Fields);
        type = Chance(25) ? Pick(Fields).Type + Pick(["", "[]"]) : type;
        var attribute = Pick(Attributes).Replace("PATH", $"'{(Chance(20) ? path.Insert(2, "x") : path)}'");
        return $"[{attribute}] {Pick(["List<Order>", "List<Order>", "long"])} Some({type} p0);";
    }

    private string Slip(string text) => Chance(7) ? text.Remove(_random.Next(text.Length), 1) : text;

    private bool Chance(int percent) => _random.Next(100) < percent;

    private T Pick<T>(T[] choices) => choices[_random.Next(choices.Length)];
}
