namespace MongoRepositories.Compatibility.Tests;

/// <summary>Stores the samples as new entities, so that the library sets their versions and dates.</summary>
internal sealed class Inserter(IMongoTemplate template) : Samples.IVisitor
{
    public void Visit<T>(params T[] entities)
        where T : class
    {
        foreach (var entity in entities)
        {
            template.Insert((T)Unstamped(entity));
        }
    }

    private static object Unstamped(object entity) => entity switch
    {
        Versioned versioned => versioned with { Version = 0 },
        NullablyVersioned versioned => versioned with { Version = null },
        Audited audited => audited with { Created = default, Modified = default },
        _ => entity,
    };
}
