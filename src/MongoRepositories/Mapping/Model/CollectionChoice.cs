using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>A function of <c>UseCollectionName</c>. The mapping knows only the declared name, which stands for the chosen one.</summary>
internal sealed class CollectionChoice(Type owner, Func<IServiceProvider, string> choose)
{
    public Type Owner => owner;

    /// <summary>Has the class name a collection if it does not yet, so that its subclasses share the chosen one.</summary>
    public void Declare(MappingOptions options)
    {
        if (options.Annotations.Of(owner).OfType<DocumentAttribute>().FirstOrDefault()?.Collection is null)
        {
            var usual = options.Conventions.CollectionNaming.Apply(owner.Name.Split('`')[0]);
            options.Annotations.Add(owner, null, new DocumentAttribute(usual));
        }
    }

    public string Ask(IServiceProvider services)
    {
        var name = choose(services);
        var problem = name is null ? "It returned null. Return a name, or throw." : StoredNames.ProblemWithCollection(name);
        return problem is null
            ? name!
            : throw new InvalidOperationException($"The function of UseCollectionName<{owner.Display()}> gave no collection. {problem}");
    }
}
