namespace MongoRepositories.Mapping;

/// <summary>Decides which of the types that have the shape of a wrapper are stored as their value.</summary>
internal static class Wrappers
{
    /// <summary>Null if the type is stored as a document.</summary>
    public static Codec? CodecFor(Type type, MappingModel mapping)
    {
        if (!mapping.MayUnwrap(type) || WrapperShape.Of(type) is not { } shape || IsEntityOrPolymorphic(type, mapping))
        {
            return null;
        }

        // An index or a [Transient] on the value would be lost with the document.
        var attributes = mapping.Annotations.Of(type, shape.Member).Concat(MemberFinder.OnParameters(type, shape.Member)).ToList();
        if (MemberFinder.IsLeftOut(attributes) || attributes.Exists(IsAboutMoreThanTheName))
        {
            return null;
        }

        // The value is simple, so mapping it at once cannot lead back here.
        var document = new DocumentModel(type, mapping);
        document.MapMembers();
        if (!type.IsValueType && document.Members.Any(member => member.IsId))
        {
            return null;
        }

        var stored = document.Members is [var only] && only.Type == shape.ValueType ? only : null;
        var element = stored?.ElementName ?? mapping.Conventions.FieldNaming.Apply(shape.Member.Name);
        var nested = stored?.Codec ?? mapping.CodecFor(shape.ValueType);

        // A struct's value may be called Id, and is then stored as an id only where the struct is one.
        var value = stored is { IsId: true, DriverMap: null } ? mapping.CodecFor(shape.ValueType) : nested;
        return Codec.Create(typeof(WrapperCodec<,>), [type, shape.ValueType], shape, value, new NestedForm(document, element, nested));
    }

    private static bool IsAboutMoreThanTheName(Attribute attribute) =>
        attribute.GetType().Assembly == typeof(FieldAttribute).Assembly && attribute is not (FieldAttribute or AcceptWarningAttribute);

    private static bool IsEntityOrPolymorphic(Type type, MappingModel mapping) =>
        mapping.Annotations.WithInherited(type).Any(attribute => attribute is DocumentAttribute or TypeAliasAttribute)
        || mapping.KnownTypes.ConcreteTypesOf(type).Any(other => other != type);
}

/// <summary>How a wrapper is stored where it is not unwrapped: as a document with one element.</summary>
internal sealed record NestedForm(DocumentModel Document, string Element, Codec Value);
