using System.Globalization;

namespace MongoRepositories.Validating;

/// <summary>One step from an entity down to a value.</summary>
internal abstract record PathStep(string Name)
{
    public sealed record Member(Type Owner, string Name) : PathStep(Name);

    public sealed record Key(string Name) : PathStep(Name);

    public sealed record Item(int Position) : PathStep(Position.ToString(CultureInfo.InvariantCulture));
}
