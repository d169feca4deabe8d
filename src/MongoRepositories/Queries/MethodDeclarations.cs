using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Queries;

/// <summary>A method and its redeclarations, and the library's attributes that count among theirs.</summary>
internal sealed class MethodDeclarations : InheritedAttributes<MethodInfo, Attribute>
{
    private readonly List<MethodInfo> _all;
    private readonly List<PlacedAttribute<MethodInfo, Attribute>> _counting;

    /// <param name="all">The most specific first.</param>
    public MethodDeclarations(List<MethodInfo> all)
    {
        _all = all;
        _counting = Among(all);
        Attributes = [.. _counting.Select(one => one.Attribute)];
    }

    public Attribute[] Attributes { get; }

    /// <summary>Where an <see cref="AcceptWarningAttribute"/> for the method may be.</summary>
    public IEnumerable<Attribute> Acceptances => Attributes.Concat(_all.SelectMany(one => one.DeclaringType!.GetCustomAttributes()));

    /// <summary>A placeholder uses the names of the declaration that it is on.</summary>
    public List<string> ParameterNames => field ??= ParameterNamesOf(_counting.Find(one => one.HasPlaceholders)?.Method ?? _all[^1]);

    public string? Problem => ProblemWith(_counting);

    /// <summary>Whether an attribute says what the method does.</summary>
    public bool IsQuery => Attributes
        .Any(one => one is DeriveAttribute or QueryAttribute or UpdateAttribute or AggregationAttribute or QueryOptionsAttribute);

    public bool HasRedeclaredAttributes => _all.SkipLast(1).Any(one => AttributesOf(one).Any() || one.GetParameters().Any(IsSkippable));

    public bool SkipsIfNull(int position) => _all.Exists(one => IsSkippable(one.GetParameters()[position]));

    public bool AgreeWith(MethodDeclarations other) => Agree(_counting, other._counting)
        && Enumerable.Range(0, _all[^1].GetParameters().Length).All(position => SkipsIfNull(position) == other.SkipsIfNull(position));

    protected override IEnumerable<PlacedAttribute<MethodInfo, Attribute>> AttributesOf(MethodInfo method) => method.GetCustomAttributes()
        .Where(one => one.GetType().Assembly == typeof(MethodDeclarations).Assembly)
        .Select(one => new PlacedAttribute<MethodInfo, Attribute>(
            method, one, one.GetType().Name, HasText: one is QueryAttribute { Filter: not null }));

    protected override bool IsMoreSpecific(MethodInfo method, MethodInfo other) =>
        method.DeclaringType != other.DeclaringType && method.DeclaringType!.IsAssignableTo(other.DeclaringType);

    protected override bool AreEqual(Attribute one, Attribute other) => one.Equals(other);

    protected override string OwnerOf(MethodInfo method) => method.DeclaringType!.Display();

    protected override List<string> ParameterNamesOf(MethodInfo method) =>
        [.. method.GetParameters().Select(parameter => parameter.Name ?? $"#{parameter.Position}")];

    private static bool IsSkippable(ParameterInfo parameter) => parameter.IsDefined(typeof(SkipIfNullAttribute));
}
