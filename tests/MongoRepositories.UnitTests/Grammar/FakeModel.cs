using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

/// <summary>Entities declared as text: <c>Person: string Name Email, ref:Person Boss</c>. The first one is the root.</summary>
internal sealed class FakeModel
{
    private const string PersonMembers = "Person: string Id Firstname Lastname Email Nickname Organization OrderNumber Android "
        + "Description TermsAndConditions Notes URL AddressZip, int Age, int? Height, bool Active LoggedIn, DateTime CreatedAt CheckIn, "
        + "Sex Sex, List<string> Skills, Address Address, List<Address> ShippingAddresses, Dictionary<string,string> Labels";

    private const string Address = "Address: string Street City ZipCode, Country Country";
    private const string Country = "Country: string Code Name";

    private readonly Dictionary<string, List<IPropertyView>> _documents;

    public FakeModel(params string[] documents)
    {
        _documents = documents.Select(text => text.Split(": ")).ToDictionary(parts => parts[0], parts => Members(parts[1]));
        Entity = new Value(this, new FakeType(documents[0].Split(": ")[0]));
    }

    /// <summary>The model of derived-queries.json.</summary>
    public static FakeModel Reference => new(PersonMembers, Address, Country);

    /// <summary>The same, with a property of each remaining kind.</summary>
    public static FakeModel People => new(
        PersonMembers + ", GeoPoint Home, double[] Pair, object Extra, byte[] Photo, List<int> Scores, ref:Person Boss, "
        + "ref:List<Person> Friends",
        Address,
        Country);

    public IValueView Entity { get; }

    /// <summary>How often the properties of a value were asked for.</summary>
    public int Lookups { get; private set; }

    public static FakeModel With(string members, params string[] others) => new(["Person: " + members, .. others]);

    /// <summary>Analyses <c>[Result] Name(Type, Type)</c>. The result is a list of entities unless it is given.</summary>
    public MethodAnalysis Analyze(string declaration, Func<MethodView, MethodView> attributes = null)
    {
        var parts = declaration.TrimEnd(')').Split('(');
        var front = parts[0].Split(' ');
        var parameters = parts[1].Split(", ", StringSplitOptions.RemoveEmptyEntries).Select((text, position) =>
            new ParameterView($"p{position}", new FakeType(text.Split(' ')[^1]), text.StartsWith("out ", StringComparison.Ordinal)));
        var method = new MethodView(front[^1], [.. parameters], new FakeType(front.Length > 1 ? front[0] : "List<Person>"));
        return MethodAnalyzer.Analyze(attributes?.Invoke(method) ?? method, Entity);
    }

    public QueryMethod Accept(string declaration, Func<MethodView, MethodView> attributes = null)
    {
        var analysis = Analyze(declaration, attributes);
        Assert.That(analysis.Problems, Is.Empty, declaration);
        return analysis.Method;
    }

    public Problem Refuse(string declaration, Func<MethodView, MethodView> attributes = null)
    {
        var analysis = Analyze(declaration, attributes);
        Assert.That(analysis.Method, Is.Null, declaration);
        Assert.That(analysis.Problems, Has.Count.EqualTo(1), declaration);
        return analysis.Problems[0];
    }

    /// <summary>The query as text: <c>Age Between &amp; Name Equal/i | Active True ^ Age-</c>.</summary>
    public string Tree(string declaration)
    {
        var method = Accept(declaration);
        var branches = method.Branches.Select(branch =>
            string.Join(" & ", branch.Select(c => $"{Path(c.Path)} {c.Keyword}{(c.IgnoreCase ? "/i" : "")}")));
        var orders = method.Orders.Select(order => $" ^ {Path(order.Path)}{(order.Descending ? '-' : '+')}");
        return (string.Join(" | ", branches) + string.Concat(orders)).Trim();
    }

    public static string Path(IEnumerable<IPropertyView> path) => path is null ? null : string.Join('.', path.Select(step => step.Name));

    private List<IPropertyView> Members(string text) =>
    [
        .. from words in text.Split(", ").Select(member => member.Split(' '))
           from name in words.Skip(1)
           let type = words[0].Split(':')
           select new Property(name, new Value(this, new FakeType(type[^1])), type.Length > 1 ? new FakeType("string") : null),
    ];

    private sealed record Property(string Name, IValueView Value, ITypeView ReferencedId) : IPropertyView
    {
        public bool IsId => Name == "Id";
    }

    private sealed record Value(FakeModel Model, ITypeView Type) : IValueView
    {
        public ValueKind Kind { get; } = Type.DisplayName switch
        {
            "string" or "Sex" => ValueKind.Text,
            "bool" => ValueKind.Boolean,
            "object" => ValueKind.Any,
            "GeoPoint" => ValueKind.Geo,
            "byte[]" => ValueKind.Scalar,
            "Dictionary<string,string>" => ValueKind.Dictionary,
            _ when Type.ItemType is not null => ValueKind.Collection,
            _ => Type.FullName.StartsWith("App.", StringComparison.Ordinal) ? ValueKind.Document : ValueKind.Scalar,
        };

        public IValueView Item => Kind == ValueKind.Collection ? field ??= new Value(Model, Type.ItemType) : null;

        public IReadOnlyList<IPropertyView> Properties
        {
            get
            {
                Model.Lookups++;
                return Model._documents.GetValueOrDefault(Type.DisplayName) ?? [];
            }
        }
    }
}
