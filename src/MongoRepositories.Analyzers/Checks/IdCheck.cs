using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MongoRepositories.Analyzers;

/// <summary>Compares the id type that a repository declares with its entity's.</summary>
internal static class IdCheck
{
    public static Finding? Check(Repository repository, SymbolValue entity, Surroundings surroundings)
    {
        var key = entity.Id is { IsMarkedAsId: true } ? null : entity.Members.FirstOrDefault(member => member.IsKey);
        var isKeyOnly = key is not null && key == entity.Id && entity.SureId is null;
        if (!isKeyOnly && entity.Id is { } id && (Fits(id, repository) || id.Type.IsBroken()))
        {
            return null;
        }

        if (key is null || !Fits(key, repository))
        {
            return Explain(repository, entity, isKeyOnly ? null : entity.Id, surroundings);
        }

        var message = $"{entity.Type.DisplayName}.{key.Name} is marked [Key], but is not the id. Call UseDataAnnotations(), or add [Id].";
        return surroundings.IsLibrary || surroundings.UsesDataAnnotations || surroundings.MapsIds
            ? null
            : new(Rules.NeedsMapping, message, PlaceOf(repository));
    }

    private static bool Fits(StoredMember member, Repository repository) =>
        member.Type.WithoutNullable().Same(repository.Id.WithoutNullable());

    private static Finding? Explain(Repository repository, SymbolValue entity, StoredMember? id, Surroundings surroundings)
    {
        var (name, declared) = (entity.Type.DisplayName, repository.Id.Display());
        var couldBeMapped = entity.HidesMembers || entity.Members.Any(member => Fits(member, repository));
        if (couldBeMapped && id?.IsMarkedAsId != true && surroundings.MapsIds)
        {
            return null;
        }

        if (id is not null)
        {
            var isSure = id.IsMarkedAsId || !entity.HidesMembers || !entity.Members.Any(member => Fits(member, repository));
            var message = $"It declares the id as {declared}, but {name}.{id.Name} is {id.Type.Display()}. Make them the same.";
            return new(isSure ? Rules.IdType : Rules.NeedsMapping, message, PlaceOf(repository));
        }

        // Subtypes may have the id of an abstract type.
        return entity.Symbol.IsAbstract || (couldBeMapped && (surroundings.IsLibrary || entity.HidesMembers))
            ? null
            : new(
                couldBeMapped ? Rules.NeedsMapping : Rules.IdType,
                $"{name} has no id. Add a {declared} member named Id, or mark one [Id].",
                PlaceOf(repository));
    }

    private static Place PlaceOf(Repository repository) => new(
        repository.Interface.DeclaringSyntaxReferences
            .SelectMany(reference => (reference.GetSyntax() as TypeDeclarationSyntax)?.BaseList?.Types ?? default)
            .Select(type => (type.Type as QualifiedNameSyntax)?.Right ?? type.Type)
            .OfType<GenericNameSyntax>()
            .FirstOrDefault(name => name.Arity == 2)?.TypeArgumentList.Arguments[1].GetLocation()
        ?? repository.Interface.Locations[0]);
}
