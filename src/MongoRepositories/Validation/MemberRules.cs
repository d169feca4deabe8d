using System.ComponentModel.DataAnnotations;
using System.Reflection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Validating;

/// <summary>What there is to check in one property or field.</summary>
internal sealed class MemberRules
{
    private readonly MemberModel? _stored;
    private readonly DisplayAttribute? _display;

    private MemberRules(Type owner, MemberInfo member, MemberModel? stored, List<Attribute> attributes)
    {
        (Step, _stored) = (new(owner, member.Name), stored);
        _display = attributes.OfType<DisplayAttribute>().FirstOrDefault();
        Attributes = [.. attributes.OfType<ValidationAttribute>().OrderBy(attribute => attribute is not RequiredAttribute)];
        Get = stored?.Get ?? Reflect.Getter(member);
    }

    public PathStep.Member Step { get; }

    public string DisplayName => _display?.GetName() ?? Step.Name;

    /// <summary><c>[Required]</c> comes first.</summary>
    public ValidationAttribute[] Attributes { get; }

    /// <summary>Those that a patch can be checked against, as they look at no other member.</summary>
    public ValidationAttribute[] ValueAttributes => field ??= Array.FindAll(Attributes, attribute => !NeedsOwner(attribute));

    public Func<object, object?> Get { get; }

    /// <summary>How its value is stored; null if that holds no object to check.</summary>
    public Codec? Content { get; private init; }

    /// <summary>Null if there is nothing to check.</summary>
    public static MemberRules? Of(Type owner, MemberInfo member, DocumentModel? document, MappingModel mapping)
    {
        var stored = document?.Members.FirstOrDefault(one => one.Name == member.Name);
        List<Attribute> attributes = [.. mapping.Annotations.Of(owner, member), .. MemberFinder.AllOnParameters(owner, member)];

        // A member that is left out is empty after loading, so its rules would keep a loaded entity from being saved.
        var isPublic = member is PropertyInfo { GetMethod.IsPublic: true } or FieldInfo { IsPublic: true };
        if (stored is null && (!isPublic || MemberFinder.IsLeftOut(attributes)))
        {
            return null;
        }

        var isConverted = document is { IsConverted: true } && member is PropertyInfo auto && Reflect.BackingField(auto) is not null;
        var codec = stored?.Codec ?? (isConverted ? mapping.CodecFor(Reflect.TypeOf(member)) : null);
        var content = codec is not null && MayHoldRules(codec) ? codec : null;
        return content is not null || attributes.Exists(attribute => attribute is ValidationAttribute)
            ? new(owner, member, stored, attributes) { Content = content }
            : null;
    }

    /// <summary>Whether a class is the application's, so that it can have rules.</summary>
    public static bool MayHaveRules(Type type) => type is { IsEnum: false, IsArray: false }
        && !Reflect.IsFramework(type) && type.Namespace?.StartsWith("MongoDB.", StringComparison.Ordinal) != true;

    /// <summary>Whether a value may be or embed an object of such a class. A referenced entity is not embedded.</summary>
    public static bool MayHoldRules(Codec codec) => codec.Uncast is not IReferenceCodec
        && (codec.Type == typeof(object)
            || MayHaveRules(codec.NonNullable.Type)
            || (codec.Item is { } item ? MayHoldRules(item) : Composites.PartTypes(codec.Type).Any(part => !part.IsPrimitive)));

    /// <summary>Whether this value of an entity's member is one that saving will replace.</summary>
    public bool IsFilledOnSave(object? value)
    {
        if (_stored is null)
        {
            return false;
        }

        if (_stored.Sequence is not null)
        {
            return _stored.LacksNumber(value);
        }

        if (_stored.Attributes.Any(MarksFilledMember))
        {
            return _stored.Codec.IsEmpty(value);
        }

        return _stored.IsId && _stored.IsUnsetId(value) && (_stored.DriverMap?.IdGenerator ?? _stored.Codec.NewId()) is not null;
    }

    private static bool MarksFilledMember(Attribute attribute) => attribute is VersionAttribute or TenantIdAttribute
        or CreatedDateAttribute or CreatedByAttribute or LastModifiedDateAttribute or LastModifiedByAttribute;

    // RequiresValidationContext does not tell: few attributes set it, and one that only asks for a service needs no owner.
    private static bool NeedsOwner(ValidationAttribute attribute) =>
        attribute is CustomValidationAttribute { RequiresValidationContext: true }
        || Reflect.Lineage(attribute.GetType())
            .TakeWhile(type => type != typeof(ValidationAttribute))
            .SelectMany(type => type.GetMethods(Reflect.Declared | BindingFlags.Static))
            .SelectMany(method => Instructions.Of(method))
            .Any(step => step.Member?.Name == $"get_{nameof(ValidationContext.ObjectInstance)}");
}
