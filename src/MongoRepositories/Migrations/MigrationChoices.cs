using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Repositories;

namespace MongoRepositories.Migrations;

/// <summary>What the calls on one builder say about migrations.</summary>
internal sealed class MigrationChoices
{
    private readonly HashSet<Type> _added = [];
    private readonly HashSet<Type> _scanned = [];

    public TimeSpan Lease { get; set; } = TimeSpan.FromSeconds(30);

    public bool IsAtStart { get; set; } = true;

    public bool RunAtStart => IsAtStart && Classes.Any();

    public MigrationSettings Settings => new([.. Classes], Lease);

    public IEnumerable<string> Problems => Classes.Select(type => new Component(type).Problem(typeof(IMongoMigration))).OfType<string>();

    private IEnumerable<Type> Classes => _added.Union(_scanned);

    public void Add(Type migration) => _added.Add(migration);

    public void Scan(Assembly assembly, Func<Type, bool>? include) => _scanned.UnionWith(Reflect.TypesOf(assembly)
        .Where(type => type is { IsClass: true, IsAbstract: false, ContainsGenericParameters: false })
        .Where(type => type.IsAssignableTo(typeof(IMongoMigration)) && include?.Invoke(type) != false));

    /// <summary>Gives up the scanned migrations that another registration names.</summary>
    public void YieldTo(MigrationChoices other) => _scanned.ExceptWith(other._added);

    /// <summary>
    /// Refuses what was only scanned from the assemblies of another registration. An include filter does not settle it: one that was
    /// written to leave out the other database's interfaces lets that database's migrations through.
    /// </summary>
    public IEnumerable<string> AmbiguousAmong(IEnumerable<Assembly> assemblies) =>
        from type in _scanned.Except(_added)
        where assemblies.Contains(type.Assembly)
        select $"The migration {type.Display()} is in an assembly that two registrations use, so scanning cannot tell its database. "
            + $"Call AddMigration<{type.Display()}>() in each registration that is to run it.";
}
