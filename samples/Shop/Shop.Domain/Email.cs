using System.Net.Mail;

namespace Shop.Domain;

/// <summary>A valid address in lower case, so that two spellings of it are equal.</summary>
public sealed record Email
{
    public Email(string value)
    {
        Value = new MailAddress(value).Address.ToLowerInvariant();
    }

    public string Value { get; }

    public override string ToString() => Value;
}
