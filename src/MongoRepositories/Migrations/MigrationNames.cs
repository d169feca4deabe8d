using System.Text;
using MongoDB.Driver;
using MongoRepositories.Errors;

namespace MongoRepositories.Migrations;

/// <summary>A migration, with its name as it was when it was checked.</summary>
internal sealed record NamedMigration(string Name, IMongoMigration Migration);

/// <summary>Sees that a name means one migration in a database, also where several registrations share that database.</summary>
internal sealed class MigrationNames
{
    private readonly Dictionary<(IMongoClient Client, string Database, string Name), Type> _classes = [];

    /// <summary>The migrations in the order in which they run.</summary>
    /// <exception cref="RepositoryDefinitionException">A name is empty, or is that of another migration.</exception>
    public List<NamedMigration> Claim(IMongoDatabase database, IEnumerable<IMongoMigration> migrations)
    {
        var named = migrations.Select(one => new NamedMigration(one.Name, one)).OrderBy(one => one.Name, StringComparer.Ordinal).ToList();
        List<string> problems = [];
        foreach (var (name, migration) in named)
        {
            var (key, type) = ((database.Client, database.DatabaseNamespace.DatabaseName, name), migration.GetType());
            if (string.IsNullOrWhiteSpace(name) || name.EnumerateRunes().Contains(Rune.ReplacementChar))
            {
                problems.Add($"The migration {type.Display()} has an empty name, or one that is not valid Unicode. "
                    + "Give it a name that sorts after the earlier ones, such as '2026-03-01 Rename surname'.");
            }
            else if (!_classes.TryAdd(key, type) && _classes[key] != type)
            {
                problems.Add($"The migrations {_classes[key].Display()} and {type.Display()} are both named {Wording.Quote(name)}. "
                    + "Rename the one that has not run yet.");
            }
        }

        RepositoryDefinitionException.ThrowIfAny(problems);
        return named;
    }
}
