using System.Reflection;
using MongoDB.Bson;

namespace MongoRepositories;

/// <summary>A method that no declared index serves, and an index that would. A method with Or may need several.</summary>
public sealed class IndexAdvice
{
    internal IndexAdvice(Type repository, MethodInfo method, string collection, BsonDocument keys, string declaration)
    {
        (Repository, Method, Collection, Keys, Declaration) = (repository, method, collection, keys, declaration);
    }

    /// <summary>The registered interface.</summary>
    public Type Repository { get; }

    /// <summary>The method.</summary>
    public MethodInfo Method { get; }

    /// <summary>The collection that needs the index.</summary>
    public string Collection { get; }

    /// <summary>The index's keys in stored names: those tested for equality, then those sorted by, then those tested for a range.</summary>
    public BsonDocument Keys { get; }

    /// <summary>How to declare it, such as <c>[CompoundIndex("Lastname", "-Age")] on Person</c>.</summary>
    public string Declaration { get; }

    /// <summary>The method and the declaration, on one line.</summary>
    public override string ToString() => $"{Errors.Wording.Display(Repository)}.{Method.Name} needs {Declaration}";
}
